import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as matrix from 'ml-matrix';
import * as api from '../api/index.ts';
import { compileModule } from '../compiler/cells/module.ts';
import type { ModuleRuntime, Runtime, Unit } from '../compiler/cells/runtime.ts';
import { CompileError } from '../compiler/compile.ts';
import { isObject, LocalModule, readExport, type Importer, type Namespace } from './local-module.ts';
import { halted, resumed } from './ownership.ts';
import { resolveImport } from './resolve.ts';
import { evaluateUnit, syntaxErrorAt } from './stacks.ts';
import { absent } from './variables.ts';

type ModuleFunction = (
  require: unknown,
  filename: string,
  directory: string,
  module?: object,
) => (runtime: ModuleRuntime) => Promise<void> | void;

/** These are always the kernel's own, since only they share its tracer and its views. */
const builtIn = new Map<string, Namespace>([
  ['karush', api],
  ['ml-matrix', matrix],
]);

/** Compiles the user's text, with a syntax error named as stack traces name it. */
export function compileAs<U extends Unit>(label: string, compile: () => U): U {
  try {
    return compile();
  } catch (error) {
    throw error instanceof CompileError ? syntaxErrorAt(error.message, error.location, label) : error;
  }
}

/** Imports for cells and the user's files. Those files are compiled, and evaluated again once they have changed. */
export class Loader {
  private readonly modules = new Map<string, LocalModule>();

  /** @param afterImport called when a static import has been evaluated */
  constructor(private readonly afterImport?: () => void) {}

  /** @param identity tells this importer from others with the same path */
  runtimeFor(importer: Importer, identity = importer.path): Runtime {
    const { path } = importer;
    let links = 0;
    return {
      meta: {
        url: pathToFileURL(path).href,
        filename: path,
        dirname: dirname(path),
        resolve(specifier: string): string {
          const found = resolveImport(specifier, path);
          return 'url' in found ? found.url : pathToFileURL(found.path).href;
        },
      },
      import: async (specifier) => (await this.load(String(specifier), importer)).namespace,
      link: async (specifier, names, optional, bind) => {
        const { namespace, module } = await this.load(specifier, importer);
        const update = (): void => {
          bind(
            names.map((name) => (readExport(namespace, name) ?? { value: importer.module ? undefined : absent }).value),
          );
          importer.module?.changed();
        };
        for (const name of names) checkExport(specifier, namespace, module, name, optional.includes(name));
        module?.listeners.set(`${links++} ${identity}`, update);
        update();
        this.afterImport?.();
      },
      halted,
      resumed,
    };
  }

  requireFor(importer: Importer): NodeJS.Require {
    const native = createRequire(importer.path);
    const require = (specifier: string): unknown => {
      if (builtIn.has(specifier)) return builtIn.get(specifier);
      const found = specifier.startsWith('.') ? resolveImport(specifier, importer.path) : undefined;
      if (!found || 'url' in found) return native(specifier);
      const module = this.open(found.path, importer, specifier);
      if (!module.commonJs) throw notCommonJs(specifier);
      return module.commonJs.exports;
    };
    return Object.assign(require, native);
  }

  /** After Stop, modules that were cut short will never finish. */
  forgetUnfinished(): void {
    for (const [path, module] of this.modules) if (!module.isEvaluated) this.modules.delete(path);
  }

  private async load(specifier: string, importer: Importer): Promise<{ namespace: Namespace; module?: LocalModule }> {
    const own = builtIn.get(specifier);
    if (own) return { namespace: own };
    const found = resolveImport(specifier, importer.path);
    if ('url' in found) return { namespace: (await import(found.url)) as Namespace };
    const module = this.open(found.path, importer);
    if (!importer.module || !module.isWaitingFor(importer.module)) {
      importer.module?.awaited.add(module);
      await module.evaluated;
      importer.module?.awaited.delete(module);
    }
    return { namespace: module.namespace, module };
  }

  /** @param required the specifier, if `require` is asking, which cannot wait */
  private open(path: string, importer: Importer, required?: string): LocalModule {
    let module = this.modules.get(path);
    if (!module || (module.isEvaluated && module.isStale(this.modules))) {
      module = new LocalModule(path);
      this.modules.set(path, module);
      try {
        this.evaluate(module, required);
      } catch (error) {
        this.modules.delete(path);
        throw error;
      }
    }
    importer.module?.dependencies.add(module);
    return module;
  }

  private evaluate(module: LocalModule, required?: string): void {
    const { path, text } = module;
    if (path.endsWith('.json')) return finishCommonJs(module, parseJson(text, path));
    const importer = { path, module };
    const unit = compileAs(path, () => compileModule(text, path));
    if (required && !unit.commonJs) throw notCommonJs(required);
    if (unit.commonJs) module.commonJs = { exports: {} };
    const create = evaluateUnit<ModuleFunction>(unit, path, path);
    const body = create(this.requireFor(importer), path, dirname(path), module.commonJs);
    const runtime = this.moduleRuntime(module);
    if (module.commonJs) {
      void body.call(module.commonJs.exports, runtime);
      return finishCommonJs(module, module.commonJs.exports);
    }
    module.evaluated = (async () => {
      try {
        // The importer must first note that it waits, for a cycle to be seen.
        await undefined;
        await body(runtime);
      } catch (error) {
        this.modules.delete(path);
        throw error;
      }
      module.isEvaluated = true;
      module.changed();
    })();
  }

  private moduleRuntime(module: LocalModule): ModuleRuntime {
    const runtime = this.runtimeFor({ path: module.path, module });
    return {
      ...runtime,
      export: (getters) => module.export(getters),
      exportAll: (specifier) =>
        runtime.link(specifier, ['*'], [], ([namespace]) => {
          const { default: _, ...getters } = gettersOf(namespace as Namespace);
          module.export(getters);
        }),
      changed(value) {
        module.changed();
        return value;
      },
    };
  }
}

/** A name that is not used may be a type, unless the file does not mention it. In a cycle, names may yet appear. */
function checkExport(
  specifier: string,
  namespace: Namespace,
  module: LocalModule | undefined,
  name: string,
  isUnused: boolean,
): void {
  if (readExport(namespace, name)) return;
  const mayExportAll = module?.text.includes('export *');
  const mayBeType = isUnused && (!module || mayExportAll || module.text.includes(name));
  if (mayBeType || (mayExportAll && !module?.isEvaluated)) return;
  throw new SyntaxError(`'${specifier}' has no ${name === 'default' ? 'default export' : `export named '${name}'`}.`);
}

function notCommonJs(specifier: string): Error {
  return new Error(`'${specifier}' is an ES module: use import, not require.`);
}

function gettersOf(source: Namespace): Record<string, () => unknown> {
  return Object.fromEntries(Object.keys(source).map((name) => [name, () => source[name]]));
}

function finishCommonJs(module: LocalModule, exports: unknown): void {
  module.commonJs = { exports };
  module.export({ default: () => exports });
  if (isObject(exports) && !Array.isArray(exports)) module.export(gettersOf(exports));
  module.isEvaluated = true;
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${path} is not valid JSON: ${(error as Error).message}`);
  }
}
