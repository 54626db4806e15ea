import { parentPort, workerData } from 'node:worker_threads';
import type { Answer, Question } from '../protocol/language.ts';
import { createLanguageService } from './service.ts';

const service = createLanguageService(workerData.dist);

function answer({ kind, parameters }: Question): Answer {
  try {
    return { result: Reflect.apply(service[kind], service, parameters) };
  } catch (error) {
    return { error: (error as Error).stack };
  }
}

parentPort!.on('message', (question: Question) => parentPort!.postMessage(answer(question)));
