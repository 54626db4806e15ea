import { checkSolveOptions } from '../api/driver/options.ts';
import type { SolveOptions } from '../api/types.ts';
import { unknownName } from '../methods/options.ts';
import { resolveMethod } from '../methods/registry.ts';
import type { Variables } from '../model/definition.ts';
import { UsageError } from './usage.ts';

export type Options = Omit<SolveOptions<Variables>, 'start' | 'signal' | 'onIteration'>;

const asText = (text: string): string => text;
const asNumber = (text: string): number | string => (text.trim() === '' || Number.isNaN(+text) ? text : +text);
const asBoolean = (text: string): boolean | string =>
  /^(1|true|yes)$/i.test(text) ? true : /^(0|false|no)$/i.test(text) ? false : text;

/** The options of `solve` that can be given as text. What does not convert stays text, for the error message. */
const converters: Record<keyof Options, (text: string) => unknown> = {
  method: asText,
  maxSeconds: asNumber,
  maxIterations: asNumber,
  tolerance: asNumber,
  stopping: asText,
  derivatives: asText,
  display: asBoolean,
};

export const optionKeys = Object.keys(converters);

/** Of two settings of one key, the later holds. */
export function optionsFromText(settings: [key: string, text: string][]): Options {
  const options: Options = Object.fromEntries(
    settings.map(([key, text]) => {
      if (!optionKeys.includes(key)) throw new UsageError(unknownName('option', key, optionKeys));
      return [key, converters[key as keyof Options](text)];
    }),
  );
  try {
    checkSolveOptions(options);
    resolveMethod(options.method ?? 'auto');
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  return options;
}
