import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as api from '../api/index.ts';
import { compileCell } from '../compiler/cells/cell.ts';
import type { CellRuntime } from '../compiler/cells/runtime.ts';
import type { Execute } from '../protocol/kernel.ts';
import { compileAs, Loader } from './loader.ts';
import { evaluateUnit, mapStackTraces } from './stacks.ts';
import { Variables } from './variables.ts';

export type Cell = Pick<Execute, 'code' | 'source' | 'label' | 'directory'>;

/** Runs the user's code in this process, for a kernel and for `karush run` alike. */
export class CellRunner {
  readonly variables: Variables;
  private readonly loader = new Loader(() => this.variables.findGlobals());

  constructor() {
    mapStackTraces();
    for (const [name, value] of Object.entries(api)) {
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
    }
    const standard = Object.getOwnPropertyNames(runInNewContext('globalThis')).filter((name) => name !== 'console');
    this.variables = new Variables(new Set([...standard, ...Object.keys(api)]));
  }

  /** Resolves to the value of the cell's last expression. */
  async runCell({ code, source, label, directory }: Cell): Promise<unknown> {
    const { variables, loader } = this;
    const unit = compileAs(label, () => compileCell(code, source, variables));
    const body = evaluateUnit<(runtime: CellRuntime) => Promise<unknown>>(unit, source, label);
    const importer = { path: join(directory, 'cell') };
    variables.provide('require', loader.requireFor(importer));
    variables.provide('__dirname', directory);
    variables.prepare(unit);
    return await body({
      ...loader.runtimeFor(importer, source),
      declare: (kind, declared) => variables.declare(kind, declared),
      hoist: (names) => variables.hoist(names),
      imported: (names) => variables.imported(names),
      outer: (name) => variables.outer(name),
      mirror: (mirror) => variables.mirror(mirror),
      publish: (mirror) => variables.publish(mirror),
    });
  }

  async runScript(path: string): Promise<void> {
    await this.loader.runtimeFor({ path }).link(path, [], [], () => undefined);
  }

  /** Tidies up after code that was stopped, and so ran no `finally`. */
  recover(): void {
    this.variables.publishAll();
    this.loader.forgetUnfinished();
  }
}
