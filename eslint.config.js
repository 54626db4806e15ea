import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const engine = ['protocol', 'linalg', 'autodiff', 'model'];
const library = [...engine, 'methods', 'analysis', 'formats', 'library'];

/** The folders that each folder may import; docs/architecture.md gives the reasons. */
const layers = {
  'src/protocol': [],
  'src/linalg': [],
  'src/autodiff': ['protocol', 'linalg'],
  'src/model': engine,
  'src/library': engine,
  'src/formats': engine,
  'src/methods': engine,
  'src/analysis': [...engine, 'methods'],
  'src/api': library,
  'src/views': [...library, 'api'],
  'src/compiler': ['protocol'],
  'src/language': ['protocol'],
  'src/kernel': [...library, 'api', 'views', 'compiler'],
  'src/cli': [...library, 'api', 'views', 'compiler', 'kernel'],
  'src/extension': ['protocol', 'formats', 'methods/catalog.ts'],
  webview: ['protocol'],
};
const sourceFolders = Object.keys(layers)
  .filter((folder) => folder !== 'webview')
  .map((folder) => folder.slice(4));

const importRules = Object.entries(layers).map(([folder, allowed]) => {
  const barred = sourceFolders.filter((name) => `src/${name}` !== folder && !allowed.includes(name));
  const exceptions = allowed
    .filter((name) => name.includes('/'))
    .map((name) => `(?!${name})`)
    .join('');
  const patterns = [
    {
      regex: `^(\\.\\./)+(src/)?${exceptions}(${barred.join('|')})/`,
      message: `${folder} may import only: ${allowed.join(', ')}.`,
    },
  ];
  if (folder !== 'src/extension') patterns.push({ regex: '^vscode$', message: 'Only src/extension imports vscode.' });
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default typescript.config(
  { ignores: ['dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] } },
  {
    files: ['src/**/*.ts', 'webview/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...importRules,
);
