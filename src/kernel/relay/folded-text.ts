import { counted } from '../../protocol/wording.ts';

/** Of the head, and again of the tail. */
const keptLines = 500;
const keptCharacters = 40_000;

/** Text of any length in bounded memory: its head, its tail, and a line that says what was left out between them. */
export class FoldedText {
  private head = '';
  private headLines = 0;
  private tail = '';
  private omitted = { lines: 0, characters: 0 };

  append(text: string): void {
    let taken = 0;
    while (this.tail === '' && taken < text.length && this.headLines < keptLines && this.head.length < keptCharacters) {
      const lineEnd = text.indexOf('\n', taken) + 1 || text.length;
      const end = Math.min(lineEnd, taken + keptCharacters - this.head.length);
      this.head += text.slice(taken, end);
      if (text[end - 1] === '\n') this.headLines++;
      taken = end;
    }
    this.tail += text.slice(taken);
    if (this.tail.length > 4 * keptCharacters) this.trim();
  }

  toString(): string {
    this.trim();
    const { lines, characters } = this.omitted;
    if (characters === 0) return this.head + this.tail;
    const amount = lines > 0 ? counted(lines, 'line') : counted(characters, 'character');
    return `${this.head}${this.head.endsWith('\n') ? '' : '\n'}… ${amount} left out …\n${this.tail}`;
  }

  private trim(): void {
    const { tail } = this;
    const earliest = Math.max(0, tail.length - keptCharacters);
    let start = tail.length;
    for (let lines = 0; lines < keptLines && start > 0; lines++) {
      const previous = start > 1 ? tail.lastIndexOf('\n', start - 2) + 1 : 0;
      if (previous < earliest) {
        // Only a last line that is too long by itself is cut in the middle.
        if (lines === 0) start = earliest;
        break;
      }
      start = previous;
    }
    for (let end = tail.indexOf('\n'); end >= 0 && end < start; end = tail.indexOf('\n', end + 1)) this.omitted.lines++;
    this.omitted.characters += start;
    this.tail = tail.slice(start);
  }
}
