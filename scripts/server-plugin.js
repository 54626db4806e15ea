import { appendFileSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The editor loads a TypeScript server plugin only as a dependency in node_modules, so the staged extension gets one. */
export function stageServerPlugin(folder) {
  const built = join(folder, 'dist/language/server-plugin.cjs');
  if (!existsSync(built)) return;
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const [{ name }] = manifest.contributes.typescriptServerPlugins;
  const { version } = manifest;
  cpSync(built, join(folder, 'node_modules', name, 'index.js'));
  writeFileSync(join(folder, 'node_modules', name, 'package.json'), JSON.stringify({ name, version }));
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...manifest, dependencies: { [name]: version } }, null, 2),
  );
  appendFileSync(join(folder, '.vscodeignore'), `\n!node_modules/${name}/**\n`);
  // vsce asks npm for the dependencies, and must get the user's, not the old one that a development package installs.
  process.env.PATH = process.env.PATH.split(delimiter)
    .filter((entry) => !/node_modules[\\/]\.bin$/.test(entry))
    .join(delimiter);
}
