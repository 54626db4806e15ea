import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const rule = `\n\n${'-'.repeat(80)}\n\n`;
const preamble =
  'Karush includes the packages below, under their own licences. A package that was bundled by its authors, as ' +
  'plotly.js is,\ncarries the notices of its own parts inside its file.';

/** Writes the licence of every package that one of the bundled `files` came from. */
export function writeNotices(outdir, files) {
  const packageFolder = (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0] ?? [];
  const notices = [...new Set(files.flatMap(packageFolder))].map(noticeOf);
  writeFileSync(join(outdir, 'THIRD-PARTY-NOTICES.txt'), `${[preamble, ...new Set(notices.sort())].join(rule)}\n`);
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const names = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|third.?party)/i.test(file));
  if (names.length === 0) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  const texts = names.sort().map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}
