import type { OutputEvent } from '../../protocol/kernel.ts';
import type { NotebookOutput } from '../../protocol/notebook.ts';
import { FoldedText } from './folded-text.ts';

/** Past this many blocks, text joins the last block of its stream, whatever has been shown since. */
const mostTextBlocks = 40;

interface TextBlock {
  slot: number;
  name: string;
  text: FoldedText;
}

/** The order of one execution's outputs, and which of them have changed since they were last sent. */
export class Transcript {
  private slots = 0;
  private blockCount = 0;
  private readonly latestBlocks = new Map<string, TextBlock>();
  private readonly slotsByKey = new Map<number, number>();
  private readonly changed = new Map<number, NotebookOutput | TextBlock>();

  constructor(private readonly execution: number) {}

  write(name: string, text: string): void {
    let block = this.latestBlocks.get(name);
    if (!block || (block.slot !== this.slots - 1 && this.blockCount < mostTextBlocks)) {
      block = { slot: this.slots++, name, text: new FoldedText() };
      this.latestBlocks.set(name, block);
      this.blockCount++;
    }
    block.text.append(text);
    this.changed.set(block.slot, block);
  }

  display(key: number, output: NotebookOutput): void {
    if (!this.slotsByKey.has(key)) this.slotsByKey.set(key, this.slots++);
    this.changed.set(this.slotsByKey.get(key)!, output);
  }

  /** New slots come in order, since a map keeps the order of first insertion. */
  takeChanges(): OutputEvent[] {
    const events = [...this.changed].map(([slot, content]): OutputEvent => {
      const output: NotebookOutput =
        'output_type' in content ? content : { output_type: 'stream', name: content.name, text: String(content.text) };
      return { type: 'output', execution: this.execution, slot, output };
    });
    this.changed.clear();
    return events;
  }
}
