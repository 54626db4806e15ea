import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { labelsBeside, nlModel, readNlFile } from '../../src/formats/nl/load.ts';

export function loadNlModel(path) {
  const file = readNlFile(path);
  return nlModel(path, file, labelsBeside(path, file));
}

/** Header lines 2 to 10 may be replaced by number. `body` has one record to a line, or separated by semicolons. */
export function nlText(sizes, body, lines = {}) {
  const header = ['g3 1 1 0', sizes, '0 0', '0 0', '0 0 0', '0 0 0 1', '0 0 0 0 0', '0 0', '0 0', '0 0 0 0 0'];
  const records = body
    .split(/[;\n]/)
    .map((record) => record.trim())
    .filter(Boolean);
  return `${[...header.map((line, i) => lines[i + 1] ?? line), ...records].join('\n')}\n`;
}

/**
 * Maximize x y - 2 z, with d = 2 x + y² shared: d + z ≤ 12, 1 ≤ log(d) ≤ 5, x - y = 1, 0.5 ≤ x ≤ 10, y ≥ 0, z ≥ -1.5.
 * It has a second objective, a suffix and starting duals.
 */
export const sample = nlText(
  '3 3 2 1 1',
  `S4 1 scaling_factor; 0 2.5
   V3 1 0; 0 2; o5; v1; n2
   C0; v3; C1; o43; v3; C2; n0
   O0 1; o2; v0; v1; O1 0; n7
   d1; 0 0.25
   x2; 0 2; 1 1.5e0
   r; 1 12; 0 1 5; 4 1
   b; 0 0.5 10; 2 0; 2 -1.5
   k2; 3; 6
   J0 3; 0 0; 1 0; 2 1; J1 2; 0 0; 1 0; J2 2; 0 1; 1 -1
   G0 3; 0 0; 1 0; 2 -2`,
  { 3: '2 1', 5: '2 2 2', 8: '7 3', 10: '0 1 0 0 0' },
);

/** The same file in the binary format. */
export function toBinary(text, littleEndian = true) {
  const lines = text.trimEnd().split('\n');
  const header = lines
    .slice(0, 10)
    .with(0, 'b3 1 1 0')
    .with(5, `0 0 ${littleEndian ? 1 : 2} 1`);
  const field = (size, method) => (value) => {
    const view = new DataView(new ArrayBuffer(size));
    view[method](0, Number(value), littleEndian);
    return Buffer.from(view.buffer);
  };
  const [short, integer, real] = [field(2, 'setInt16'), field(4, 'setInt32'), field(8, 'setFloat64')];
  let segment;
  const records = lines.slice(10).flatMap((line) => {
    if (/^[a-z]/i.test(line)) {
      const [key, fields] = [(segment = line[0]), line.slice(1).split(' ').filter(Boolean)];
      const name = key === 'S' ? fields.pop() : undefined;
      const values = fields.map(key === 'n' ? real : key === 's' ? short : integer);
      return [Buffer.from(key), ...values, ...(name ? [integer(name.length), Buffer.from(name)] : [])];
    }
    const [first, ...rest] = line.split(' ');
    return ['r', 'b'].includes(segment) ? [Buffer.from(first), ...rest.map(real)] : [integer(first), ...rest.map(real)];
  });
  return Buffer.concat([Buffer.from(`${header.join('\n')}\n`), ...records]);
}

/** Returns a function that gives a path in a temporary folder, and writes `content` there if given. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'karush modèle '));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
