import ts from 'typescript';
import { declare, name, runtime, runtimeName, sitesName, handle } from './build.ts';

const { factory } = ts;

/** What is shared by all the code that one call of `compile` rewrites. */
export interface Unit {
  context: ts.TransformationContext;
  file: ts.SourceFile;
  source: string;
}

/** The recording copy of one function, while it is being written. */
export class Recording {
  private readonly positions: string[] = [];
  private readonly temporaries: string[] = [];

  /**
   * @param locals Variables that end with the outermost recording call, and so need no cleaning after a trace.
   * @param rewrite Rewrites any node of the body.
   */
  constructor(
    readonly unit: Unit,
    readonly locals: ReadonlySet<string>,
    private readonly rewrite: (node: ts.Node, recording: Recording) => ts.Node,
    readonly owner: ts.Node,
  ) {
    this.site(owner);
  }

  readonly visit = <T extends ts.Node>(node: T): T extends ts.Expression ? ts.Expression : T => {
    const result = this.rewrite(node, this);
    return (result.pos < 0 && result !== node ? ts.setSourceMapRange(result, node) : result) as never;
  };

  children<T extends ts.Node>(node: T, visit: ts.Visitor = this.visit): T {
    return ts.visitEachChild(node, visit, this.unit.context);
  }

  /** An expression for the number by which the tracer knows this place. Generated code takes the latest place. */
  site(node: ts.Node): ts.Expression {
    this.positions.push(this.position(node)?.join('.') ?? this.positions.at(-1) ?? '1.1');
    return factory.createAdd(name(sitesName), factory.createNumericLiteral(this.positions.length - 1));
  }

  position(node: ts.Node): [line: number, column: number] | undefined {
    const original = node.pos >= 0 ? node : ts.getOriginalNode(node);
    if (original.pos < 0) return undefined;
    const { file } = this.unit;
    const { line, character } = file.getLineAndCharacterOfPosition(original.getStart(file));
    return [line + 1, character + 1];
  }

  temporary(): ts.Identifier {
    this.temporaries.push(`__t${this.temporaries.length}`);
    return name(this.temporaries.at(-1)!);
  }

  /** The statements that open the copy. The format of the table is read by src/autodiff/tracer/sites.ts. */
  prologue({ outermost, pure }: { outermost: boolean; pure: boolean }): ts.Statement[] {
    const table = `karush:${pure ? 'pure' : 'any'}:${encodeURIComponent(this.unit.source)}:${this.positions.join()}`;
    const sites: [string, ts.Expression] = [sitesName, runtime('enter', factory.createStringLiteral(table))];
    const statements = [declare(ts.NodeFlags.Const, outermost ? [[runtimeName, handle()], sites] : [sites])];
    const temporaries = this.temporaries.map((text): [string] => [text]);
    return temporaries.length > 0 ? [...statements, declare(ts.NodeFlags.Let, temporaries)] : statements;
  }
}
