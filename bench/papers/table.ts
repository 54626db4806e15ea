type Cell = string | number;

/** Prints a titled Markdown table with aligned columns, and an optional closing note. */
export function printTable(title: string, header: string[], rows: Cell[][], note?: string): void {
  const lines = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, column) => Math.max(3, ...lines.map((line) => (line[column] ?? '').length)));
  const format = (line: string[]): string =>
    `| ${widths.map((width, i) => (line[i] ?? '').padEnd(width)).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  const table = [lines[0], rule, ...lines.slice(1)].map(format).join('\n');
  console.log(`\n## ${title}\n\n${table}${note ? `\n\n${note}` : ''}`);
}
