import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Answer, LanguageQuestions, Question, QuestionKind } from '../../protocol/language.ts';

export interface LanguageClient {
  /** Resolves to undefined if the question was cancelled before its turn, or could not be answered. */
  ask<K extends QuestionKind>(
    question: Question<K>,
    token?: { isCancellationRequested: boolean },
  ): Promise<ReturnType<LanguageQuestions[K]> | undefined>;
  /** Frees the worker's memory. The next question starts another. */
  stop(): void;
}

/** A notebook that takes more than this to check costs the worker its life, and the editor nothing. */
const resourceLimits = { maxOldGenerationSizeMb: 1024, stackSizeMb: 16 };
const patienceMilliseconds = 120_000;

/** Puts questions, one at a time, to a worker thread. A thread cannot outlive the extension host. */
export function createClient(dist: string, log: (message: string) => void): LanguageClient {
  let worker: Worker | undefined;
  let settle: ((answer: Answer) => void) | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function start(): Worker {
    const started = new Worker(join(dist, 'language', 'worker.cjs'), { workerData: { dist }, resourceLimits });
    const hear = (answer: Answer): void => {
      if (worker === started) settle?.(answer);
    };
    started.on('message', hear);
    started.on('error', (error) => hear({ error: String(error) }));
    started.on('exit', () => {
      hear({ error: 'The language worker ended.' });
      if (worker === started) worker = undefined;
    });
    return started;
  }

  function stop(): void {
    void worker?.terminate();
    worker = undefined;
    settle?.({});
  }

  async function send(question: Question): Promise<unknown> {
    const timer = setTimeout(() => settle?.({ error: 'It took too long.' }), patienceMilliseconds);
    const { result, error } = await new Promise<Answer>((resolve) => {
      settle = resolve;
      (worker ??= start()).postMessage(question);
    }).finally(() => clearTimeout(timer));
    if (error !== undefined) {
      log(`No answer to a question about ${question.kind}. ${error}`);
      // A checker that threw may be left half-way through a type.
      stop();
    }
    return result;
  }

  return {
    ask(question, token) {
      const answer = queue.then(() => (token?.isCancellationRequested ? undefined : send(question)));
      queue = answer.catch(() => {});
      return answer as Promise<never>;
    },
    stop,
  };
}
