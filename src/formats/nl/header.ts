import { endsEarly } from './source.ts';
import type { TextSource } from './text-source.ts';

/** What the first ten lines say (Gay, "Writing .nl Files", 2005). They are text in a binary file too. */
export interface Header {
  binary: boolean;
  littleEndian: boolean;
  /** AMPL's own settings, which a .sol file must repeat. */
  options: number[];
  /** Follows the options when the second of them is 3. */
  boundTolerance?: number;
  variableCount: number;
  rowCount: number;
  objectiveCount: number;
  definedCount: number;
  jacobianEntries: number;
  gradientEntries: number;
}

export function readFirstLine(source: TextSource): Pick<Header, 'binary' | 'options' | 'boundTolerance'> {
  const format = source.key();
  if (format < 0) source.fail('the file is empty');
  const letter = String.fromCharCode(format).toLowerCase();
  const isNumberNext = !source.hasField() || /\d/.test(source.peek());
  if (isNumberNext && (letter === 'z' || letter === 'h')) {
    source.fail(`the "${letter}" variant of the binary format is not supported. Write the file in format "g" or "b"`);
  }
  if (!isNumberNext || (letter !== 'g' && letter !== 'b')) {
    source.fail('this is not an .nl file, which starts with "g" or "b" and some numbers');
  }
  const optionCount = source.hasField() ? source.integer() : 0;
  if (optionCount > 9) source.fail(`an .nl file has at most 9 options, not ${optionCount}`);
  const options: number[] = [];
  while (options.length < optionCount && source.hasField()) options.push(source.integer());
  const boundTolerance = options[1] !== 3 ? undefined : source.hasField() ? source.real() : 0;
  source.skipLine();
  return { binary: letter === 'b', options, boundTolerance };
}

export function readHeader(source: TextSource): Header {
  const format = readFirstLine(source);

  /** One line of counts. `check` runs while errors still name that line. */
  const counts = (least: number, check?: (values: number[]) => void): number[] => {
    const values: number[] = [];
    while (values.length < least || (values.length < 6 && source.hasField())) values.push(source.integer());
    if (values.some((value) => value < 0)) source.fail('a count in the header is negative');
    check?.(values);
    if (!source.skipLine()) source.fail(endsEarly);
    return values;
  };
  const refuse = (count: number | undefined, what: string, advice: string): void => {
    if (count) source.fail(`the model has ${what} (${count}), which Karush does not support. ${advice}`);
  };
  // Each promised item takes at least a byte, so nothing is allocated beyond a small multiple of the file's size.
  const mustFit = (values: number[], what: string): void => {
    if (total(values) <= source.remaining) return;
    source.fail(
      `the header promises ${total(values)} ${what}, more than the remaining ${source.remaining} bytes can hold, ` +
        'so the file is truncated or damaged',
    );
  };

  const [variableCount, rowCount, objectiveCount] = counts(3, (values) => {
    mustFit(values.slice(0, 3), 'variables, constraints and objectives');
    refuse(values[5], 'logical constraints', 'Use a constraint programming solver');
  });
  counts(2, (values) => {
    const advice = 'Write each as two inequalities and a bound on their product';
    refuse(values[2] || values[3], 'complementarity constraints', advice);
  });
  counts(2);
  counts(2);
  const [, , arithmetic = 0] = counts(2, (values) => {
    if (format.binary && values[2] > 2) source.fail('the binary numbers are not in IEEE format');
  });
  counts(2, (values) => {
    refuse(total(values), 'integer variables', 'Relax them to continuous ones, or use a mixed-integer solver');
  });
  const [jacobianEntries, gradientEntries] = counts(2, (values) => mustFit(values, 'nonzeros'));
  counts(2);
  const definedCount = total(counts(3, (values) => mustFit(values, 'defined variables')));
  return {
    ...format,
    littleEndian: arithmetic !== 2,
    variableCount,
    rowCount,
    objectiveCount,
    definedCount,
    jacobianEntries,
    gradientEntries,
  };
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
