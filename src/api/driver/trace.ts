import type { TraceRecord } from '../../analysis/history.ts';

/** How many numbers the vectors of one trace may hold. */
const vectorBudget = 3_000_000;
const leastKept = 8;

/** Every record of a run. When their vectors outgrow the budget, only every second, fourth... record keeps them. */
export class Trace {
  readonly records: TraceRecord[] = [];
  private stride = 1;
  private readonly capacity: number;

  constructor(numbersPerRecord: number) {
    this.capacity = Math.max(leastKept, vectorBudget / Math.max(1, numbersPerRecord));
  }

  add(record: TraceRecord): void {
    const { records } = this;
    const previous = records.at(-1);
    if (previous && previous.index % this.stride !== 0) previous.vectors = undefined;
    if (records.length / this.stride > this.capacity) {
      for (let k = this.stride; k < records.length; k += 2 * this.stride) records[k].vectors = undefined;
      this.stride *= 2;
    }
    records.push(record);
  }
}
