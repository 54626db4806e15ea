import { checkOption, quote, unknownName } from '../methods/options.ts';
import { isRecord } from '../model/fields.ts';
import { exhibits, host, type PlotOptions, type PlotSeries } from './host.ts';

export type { PlotOptions, PlotSeries };

/** Shows a value under the cell, as if it were the cell's last expression. Outside a notebook it is printed. */
export function display(value: unknown): void {
  host.show(value);
}

/**
 * Draws your own series under the cell. NaN leaves a gap.
 *
 * @example
 * plot([{ x: times, y: measured, style: 'points' }, { x: times, y: fitted, name: 'fit' }], { xLabel: 'Time (s)' });
 */
export function plot(series: PlotSeries | readonly PlotSeries[], options: PlotOptions = {}): void {
  const list: readonly PlotSeries[] = Array.isArray(series) ? series : [series];
  if (list.length === 0) throw new RangeError('plot needs at least one series, such as { x: [1, 2], y: [3, 4] }.');
  checkKinds(options, 'The options of plot', {
    title: 'string',
    xLabel: 'string',
    yLabel: 'string',
    logX: 'boolean',
    logY: 'boolean',
  });
  const drawn = {};
  const copies = list.map((one, k) => copyOf(one, list.length > 1 ? `Series ${k + 1} of plot` : 'The series of plot'));
  exhibits.set(drawn, { kind: 'plot', series: copies, options: { ...options } });
  host.show(drawn);
}

/** Drawing may come later, by when the arrays could have changed. */
function copyOf(series: PlotSeries, subject: string): PlotSeries {
  checkKinds(series, subject, { x: 'object', y: 'object', name: 'string', style: 'string' });
  if (series.style !== undefined)
    checkOption(`${subject}: style`, series.style, { oneOf: ['line', 'points', 'both', 'bars'] });
  const y = numbersOf(series.y, `${subject}: y`);
  const x = series.x === undefined ? undefined : numbersOf(series.x, `${subject}: x`);
  if (x && x.length !== y.length) throw new RangeError(`${subject} has ${x.length} values of x but ${y.length} of y.`);
  return { ...series, x, y };
}

function numbersOf(values: ArrayLike<number>, subject: string): Float64Array {
  if (typeof values?.length !== 'number')
    throw new TypeError(`${subject} must be an array of numbers, but it is ${quote(values)}.`);
  return Float64Array.from(values, (value, i) => {
    if (typeof value !== 'number') throw new TypeError(`${subject}[${i}] must be a number, but it is ${quote(value)}.`);
    return value;
  });
}

function checkKinds(record: unknown, subject: string, kinds: Record<string, string>): void {
  const names = Object.keys(kinds);
  if (!isRecord(record))
    throw new TypeError(`${subject} must be an object with ${names.join(', ')}, but got ${quote(record)}.`);
  for (const [name, value] of Object.entries(record)) {
    if (!names.includes(name)) throw new RangeError(`${subject}: ${unknownName('field', name, names)}`);
    const wanted = kinds[name] === 'object' ? 'an array of numbers' : `a ${kinds[name]}`;
    if (value !== undefined && typeof value !== kinds[name])
      throw new TypeError(`${subject}: ${name} must be ${wanted}, but it is ${quote(value)}.`);
  }
}
