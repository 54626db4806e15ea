import type { SolveState } from '../../api/host.ts';
import { encode } from '../../protocol/encoding.ts';
import type { Json } from '../../protocol/encoding.ts';
import type { Answer, Queries, Query, QueryKind } from '../../protocol/inspector.ts';
import type { SolveId } from '../../protocol/outputs.ts';
import { ampleRoom, clipMessage } from '../bundle.ts';
import { historyOf } from '../history.ts';
import { phaseOf, runOutput } from '../run.ts';
import { findSolve } from '../solves.ts';
import { structureAt } from '../structure.ts';
import { recordAt, Refusal, requireUnchanged } from './iterate.ts';
import { answerLandscape } from './landscape.ts';
import { answerRows } from './rows.ts';
import { answerSpectrum } from './spectrum.ts';
import { answerStep } from './step.ts';

const answerers: { [K in QueryKind]: (state: SolveState, query: Query<K>) => Queries[K]['result'] } = {
  run: (state, { known }) =>
    known?.state === phaseOf(state) && known.steps === state.records.length
      ? null
      : runOutput(state, ampleRoom, state.run ? 200_000 : 2000),
  rows: answerRows,
  history: (state, { filter }) => {
    const affordable = 2e6 / (state.model.variableCount + state.model.rowCount);
    return historyOf(state, {
      steps: Math.round(Math.min(300, Math.max(8, affordable))),
      entries: 30,
      milliseconds: 1000,
      filter,
    });
  },
  landscape: answerLandscape,
  step: answerStep,
  spectrum: answerSpectrum,
  structure: (state, { iteration }) => structureAt(state.model, recordAt(state, iteration).vectors.x, 120),
};

/** The encoded `Answer` to one of the inspector's queries. It may call the user's functions, and it never throws. */
export function answerQuery(solve: SolveId, query: Query): Json {
  return encode(answer(solve, query));
}

function answer<K extends QueryKind>(solve: SolveId, query: Query<K>): Answer<K> {
  const state = findSolve(solve);
  if (!state) return { gone: true };
  try {
    const result = answerers[query.kind](state, query);
    if (query.kind !== 'run') requireUnchanged(state);
    return { result };
  } catch (error) {
    if (error instanceof Refusal) return { refused: error.message, instead: error.instead };
    return {
      refused: clipMessage(
        `The model could not be evaluated: ${error instanceof Error ? error.message : 'it threw a value'}`,
      ),
    };
  }
}
