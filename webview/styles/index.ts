import base from './base.css';
import charts from './charts.css';
import table from './table.css';

/** Constructed sheets need neither a file nor `unsafe-inline`. */
export function adoptStyles(...extra: string[]): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync([base, charts, table, ...extra].join('\n'));
  document.adoptedStyleSheets.push(sheet);
}
