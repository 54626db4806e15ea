import { endsEarly, quote, type Source } from './source.ts';

const [tab, lineFeed, carriageReturn, space, hash, plus, minus, point, zero, nine] = Buffer.from('\t\n\r #+-.09');
const powersOfTen = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** One record to a line, with an optional `#` comment. Reads bytes, since making a string of each field is slow. */
export class TextSource implements Source {
  line = 1;
  position = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly path: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  key(): number {
    const { bytes } = this;
    while (this.position < bytes.length) {
      const byte = bytes[this.position];
      if (byte > hash) return bytes[this.position++];
      if (byte === space || byte === tab) this.position++;
      else if (this.hasField()) return bytes[this.position++];
      else if (!this.skipLine()) break;
    }
    return -1;
  }

  /** Whether the line holds another field. */
  hasField(): boolean {
    const { bytes } = this;
    let { position } = this;
    while (position < bytes.length && (bytes[position] === space || bytes[position] === tab)) position++;
    this.position = position;
    if (position === bytes.length) return false;
    return bytes[position] !== lineFeed && bytes[position] !== carriageReturn && bytes[position] !== hash;
  }

  peek(): string {
    return String.fromCharCode(this.bytes[this.position]);
  }

  integer(): number {
    const { bytes } = this;
    let { position } = this;
    if (bytes[position] === space) position++;
    const first = position;
    let value = 0;
    for (let byte = bytes[position]; byte >= zero && byte <= nine; byte = bytes[++position])
      value = 10 * value + byte - zero;
    if (position > first && position - first < 10 && bytes[position] <= space) {
      this.position = position;
      return value;
    }
    const text = this.name();
    if (!/^[+-]?\d{1,15}$/.test(text)) this.fail(`expected a whole number, but found ${quote(text)}`);
    return Number(text);
  }

  shortInteger(): number {
    return this.integer();
  }

  real(): number {
    const { bytes } = this;
    let { position } = this;
    if (bytes[position] === space) position++;
    const first = position;
    if (bytes[position] === minus || bytes[position] === plus) position++;
    let mantissa = 0;
    let digits = 0;
    let pointAfter = -1;
    for (let byte = bytes[position]; ; byte = bytes[++position]) {
      if (byte >= zero && byte <= nine) {
        mantissa = 10 * mantissa + (byte - zero);
        digits++;
      } else if (byte === point && pointAfter < 0) pointAfter = digits;
      else break;
    }
    if (digits === 0 || !(bytes[position] <= space)) return this.unusualReal();
    this.position = position;
    // One division of two exactly represented numbers is correctly rounded (Clinger, 1990).
    if (mantissa > Number.MAX_SAFE_INTEGER || digits > 22) return Number(bytes.toString('latin1', first, position));
    const size = pointAfter < 0 ? mantissa : mantissa / powersOfTen[digits - pointAfter];
    return bytes[first] === minus ? -size : size;
  }

  private unusualReal(): number {
    const text = this.name();
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
    if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
    return this.fail(`expected a number, but found ${quote(text)}`);
  }

  name(): string {
    if (!this.hasField()) this.fail(this.remaining === 0 ? endsEarly : 'the line ends where a value should be');
    const { bytes, position: first } = this;
    do this.position++;
    while (bytes[this.position] > space && bytes[this.position] !== hash);
    return bytes.toString('utf8', first, this.position);
  }

  endField(): void {
    const byte = this.bytes[this.position];
    if (byte > space && byte !== hash) this.fail(`expected a space, but found ${quote(this.name())}`);
  }

  endRecord(): void {
    if (this.bytes[this.position] === lineFeed) {
      this.position++;
      this.line++;
      return;
    }
    // The last number of a file that was cut short looks like any other.
    if (this.remaining === 0)
      this.fail('the last line has no line break, so the file may be truncated. If it is complete, add one');
    if (this.hasField()) this.fail(`expected the end of the line, but found ${quote(this.name())}`);
    this.skipLine();
  }

  /** False at the end of the file. */
  skipLine(): boolean {
    const { bytes } = this;
    while (this.position < bytes.length) {
      const byte = bytes[this.position++];
      if (byte !== lineFeed && byte !== carriageReturn) continue;
      let next = this.position;
      while (byte === carriageReturn && bytes[next] === carriageReturn) next++;
      if (byte === carriageReturn && bytes[next] === lineFeed) this.position = next + 1;
      this.line++;
      return true;
    }
    return false;
  }

  fail(message: string): never {
    throw new Error(`${this.path}, line ${this.line}: ${message}.`);
  }
}
