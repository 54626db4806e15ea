/** The fields of an .nl file, in either encoding. Every fault is thrown as an error that says where it is. */
export interface Source {
  /** The line of a text file; 0 in a binary one. */
  readonly line: number;
  /** Bytes not yet read. */
  readonly remaining: number;
  /** The character that starts the next record, or -1 at the end of the file. */
  key(): number;
  integer(): number;
  shortInteger(): number;
  real(): number;
  name(): string;
  /** After a key that is a field of its own. */
  endField(): void;
  endRecord(): void;
  fail(message: string): never;
}

export const endsEarly = 'the file ends too early, so it is probably truncated';

/** Text from the file, made safe to print. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export class BinarySource implements Source {
  readonly line = 0;
  private readonly view: DataView;
  private fieldStart: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly path: string,
    private position: number,
    private readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.fieldStart = position;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  key(): number {
    this.fieldStart = this.position;
    return this.position < this.bytes.length ? this.bytes[this.position++] : -1;
  }

  integer(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  shortInteger(): number {
    return this.view.getInt16(this.take(2), this.littleEndian);
  }

  real(): number {
    const value = this.view.getFloat64(this.take(8), this.littleEndian);
    return Number.isNaN(value) ? this.fail('expected a number, but found NaN') : value;
  }

  name(): string {
    const length = this.integer();
    if (length < 0) this.fail(`a name cannot have ${length} characters`);
    return this.bytes.toString('utf8', this.take(length), this.position);
  }

  endField(): void {}

  endRecord(): void {}

  fail(message: string): never {
    throw new Error(`${this.path}, byte offset ${this.fieldStart}: ${message}.`);
  }

  private take(length: number): number {
    this.fieldStart = this.position;
    if ((this.position += length) > this.bytes.length) this.fail(endsEarly);
    return this.fieldStart;
  }
}
