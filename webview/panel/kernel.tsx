import { createContext } from 'preact';
import type { ComponentChildren, JSX } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import { decode } from '../../src/protocol/encoding.ts';
import type { Answer, PanelMessage, PanelUpdate, Queries, Query, QueryKind } from '../../src/protocol/inspector.ts';
import type { SolveId } from '../../src/protocol/outputs.ts';
import { Empty } from '../components/controls.tsx';
import { SelectStep } from './selection.ts';

type Ask = <K extends QueryKind>(query: Query<K>) => Promise<Answer<K>>;

/** Asks about the solve that the inspector shows. */
export const Kernel = createContext<Ask>(async () => ({ gone: true }));

interface Connection {
  ask<K extends QueryKind>(solve: SolveId, query: Query<K>): Promise<Answer<K>>;
  receive(update: Extract<PanelUpdate, { type: 'answer' }>): void;
}

export function connectKernel(post: (message: PanelMessage) => void): Connection {
  const waiting = new Map<number, (answer: never) => void>();
  let request = 0;
  return {
    ask: (solve, query) =>
      new Promise((resolve) => {
        waiting.set(++request, resolve);
        post({ type: 'query', request, solve, query: query as Query });
      }),
    receive({ request, answer }) {
      waiting.get(request)?.((answer ? decode(answer) : { gone: true }) as never);
      waiting.delete(request);
    },
  };
}

export interface Asked<K extends QueryKind> {
  /** The latest answer and its query, kept while a newer one is on its way. */
  answer?: Answer<K>;
  answered?: Query<K>;
  pending: boolean;
}

/** Asks again whenever the query or `revision` changes. One is in flight at a time, so a dragged slider skips the rest. */
export function useQuery<K extends QueryKind>(query: Query<K> & { kind: K }, revision?: unknown): Asked<K> {
  const ask = useContext(Kernel);
  const key = JSON.stringify([query, revision]);
  const [latest, setLatest] = useState<{ key: string; answer: Answer<K>; answered: Query<K> }>();
  const busy = useRef(false);
  useEffect(() => {
    if (busy.current || latest?.key === key) return;
    busy.current = true;
    void ask<K>(query).then((answer) => {
      busy.current = false;
      setLatest({ key, answer, answered: query });
    });
  }, [key, latest]);
  return { ...latest, pending: latest?.key !== key };
}

const needsKernel =
  'This view needs the kernel that ran the solve, and that kernel no longer has it. Run the cell again.';

interface AnsweredProps<K extends QueryKind> {
  asked: Asked<K>;
  /** What to show from saved data until the kernel answers, and if it cannot. */
  saved?: ComponentChildren;
  children(result: Queries[K]['result'], query: Query<K>): ComponentChildren;
}

export function Answered<K extends QueryKind>({
  asked: { answer, answered, pending },
  saved,
  children,
}: AnsweredProps<K>): JSX.Element {
  const message = !answer ? 'Waiting for the kernel…' : 'refused' in answer ? answer.refused : needsKernel;
  const select = useContext(SelectStep);
  const instead = answer && 'refused' in answer ? answer.instead : undefined;
  return (
    <div class="k-stack" aria-busy={pending}>
      {answer && 'result' in answer
        ? children(answer.result, answered!)
        : saved || (
            <Empty>
              {message}
              {instead !== undefined && (
                <button class="k-button k-link" onClick={() => select(instead)}>
                  Go to step {instead}
                </button>
              )}
            </Empty>
          )}
    </div>
  );
}
