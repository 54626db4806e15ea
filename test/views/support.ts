import { problem, sum } from 'karush';
import { exhibits } from '../../src/api/host.ts';
import { decode } from '../../src/protocol/encoding.ts';
import { answerQuery, renderValue } from '../../src/views/index.ts';
import { Headline } from '../../webview/components/verdict.tsx';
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

/** The elements of a view that has not been mounted. Components are not called, since their hooks need a DOM. */
export function elementsOf(node) {
  if (Array.isArray(node)) return node.flatMap(elementsOf);
  return node?.props ? [node, ...elementsOf(node.props.children)] : [];
}

function wordsOf(node) {
  if (Array.isArray(node)) return node.map(wordsOf).join('');
  if (!node?.props) return node || '';
  return wordsOf(typeof node.type === 'function' ? node.type(node.props) : node.props.children);
}

/** What a view's headline is given, with the text under it as `note`. */
export function headlineOf(view) {
  const { icon, title, facts, children } = elementsOf(view).find(({ type }) => type === Headline).props;
  return { icon, title, facts, note: wordsOf(children) };
}
