import { CsvFault, quoted } from './fault.ts';
import { sampleRows, type CsvRow } from './rows.ts';

const listed = 20;

/** The place of a column: by its exact name, or else by one that differs only in case, spacing or a comment sign. */
export function findColumn(name: string, names: string[], rows: CsvRow[], assumedEncoding?: string): number {
  if (typeof name !== 'string') throw new TypeError(`A column is chosen by its name: ${list(names)}.`);
  for (const form of [tidied, folded]) {
    const wanted = form(name);
    const places = [...names.keys()].filter((place) => names[place] && form(names[place]) === wanted);
    if (places.length === 1) return places[0];
    if (places.length > 1) {
      throw new CsvFault(
        `columns ${places.map((place) => place + 1).join(' and ')} both match the name ${quoted(name)}. Rename one, ` +
          'or pass headerRow with { columns: [...] } to name them all',
      );
    }
  }
  throw new CsvFault(
    `it has no column ${quoted(name)}. Its columns are ${list(names)}${likelyCause(name, names, rows, assumedEncoding)}`,
  );
}

function likelyCause(name: string, names: string[], rows: CsvRow[], assumedEncoding?: string): string {
  const wanted = folded(name);
  const holder = rows.slice(0, sampleRows).find(({ cells }) => cells.some((cell) => cell && folded(cell) === wanted));
  if (holder) return `. If row ${holder.number} is the header, pass { headerRow: ${holder.number} }`;
  if (names.length === 1 && folded(names[0]).split(' ').includes(wanted)) {
    return ". If spaces separate the columns, pass { delimiter: ' ' }";
  }
  const mayBeMisread = assumedEncoding && /\P{ASCII}/u.test(names.join(''));
  return mayBeMisread ? `. It was read as ${assumedEncoding}; if these look wrong, pass its encoding` : '';
}

function tidied(name: string): string {
  return name.normalize().replace(/\s+/g, ' ').trim();
}

/** NFKC makes the micro sign a mu. */
function folded(name: string): string {
  return tidied(name.normalize('NFKC'))
    .replace(/^# ?(?=.)/, '')
    .toLowerCase();
}

function list(names: string[]): string {
  const named = names.filter(Boolean);
  const rest = named.length > listed ? ` and ${named.length - listed} more` : '';
  return named.slice(0, listed).map(quoted).join(', ') + rest;
}
