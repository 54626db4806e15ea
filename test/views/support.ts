import { problem, sum } from 'karush';
import { exhibits } from '../../src/api/host.ts';
import { decode } from '../../src/protocol/encoding.ts';
import { answerQuery, renderValue } from '../../src/views/index.ts';
import { readOutput } from '../../webview/outputs/read.ts';

export const hs71 = problem({
  name: 'HS71',
  variables: { x: { start: [1, 5, 5, 1], lower: 1, upper: 5 } },
  minimize: ({ x }) => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
  subjectTo: {
    product: ({ x }) => x[0] * x[1] * x[2] * x[3] >= 25,
    sphere: ({ x }) => sum(4, (i) => x[i] ** 2) === 40,
  },
});

export const banana = (x, y) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
export const valley = problem({ name: 'valley', variables: { x: -1.2, y: 1 }, minimize: ({ x, y }) => banana(x, y) });

/** A bundle as the renderer reads it from a saved notebook. */
export function reread(bundle) {
  const [mimeType, data] = Object.entries(bundle).find(([type]) => type !== 'text/plain');
  const reading = readOutput(mimeType, () => JSON.parse(JSON.stringify(data)));
  if (reading.kind === 'unreadable') throw new Error(reading.message);
  return reading.output;
}

export const shown = (value) => reread(renderValue(value));

export function exhibit(content) {
  const holder = {};
  exhibits.set(holder, content);
  return holder;
}

export function ask(value, query) {
  return decode(JSON.parse(JSON.stringify(answerQuery(shown(value).solve, query))));
}

/** The bytes of a notebook file that holds just this output. */
export function savedSize(data) {
  return Buffer.byteLength(JSON.stringify({ cells: [{ outputs: [{ data }] }] }, null, 2));
}
