import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Ordering } from '../../src/protocol/inspector.ts';
import { cellText, useColumnWidths } from './columns.ts';
import type { GridColumn } from './columns.ts';
import { consume, useUniqueId } from './controls.tsx';

export interface GridProps<R> {
  label: string;
  columns: GridColumn<R>[];
  count: number;
  /** Undefined while the row is on its way. */
  rowAt(position: number): R | undefined;
  sort: Ordering['sort'];
  onSort(sort: Ordering['sort']): void;
  /** @default 10 */
  visibleRows?: number;
  /** The position of a selection that follows the keyboard. */
  selected?: number;
  /** Called on a click or Enter, and on every move where there is a selection. */
  onPick?(row: R): void;
  onScroll?(firstRow: number): void;
}

const rowHeight = 22;
const overscan = 8;

/** A table that draws only the rows in view. */
export function Grid<R>({
  label,
  columns,
  count,
  rowAt,
  sort,
  onSort,
  visibleRows = 10,
  selected,
  onPick,
  onScroll,
}: GridProps<R>): JSX.Element {
  const id = useUniqueId();
  const scroller = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [cursor, setCursor] = useState(0);
  const current = Math.min(selected !== undefined && selected >= 0 ? selected : cursor, count - 1);
  const first = Math.max(0, Math.min(top, count - visibleRows) - overscan);
  const rows = Array.from({ length: Math.min(count - first, visibleRows + 2 * overscan) }, (_, k) => rowAt(first + k));
  const widths = useColumnWidths(columns, rows);

  const reveal = (position: number): void => {
    const element = scroller.current!;
    const lowest = (position + 2) * rowHeight - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), position * rowHeight);
  };
  useLayoutEffect(() => {
    if (selected !== undefined && selected >= 0) reveal(selected);
  }, [selected]);
  useEffect(() => onScroll?.(first), [first]);

  const pick = (position: number): void => {
    const row = rowAt(position);
    if (row !== undefined) onPick?.(row);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== scroller.current) return;
    const move = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -visibleRows,
      PageDown: visibleRows,
      Home: -count,
      End: count,
      Enter: 0,
    }[event.key];
    if (move === undefined || event.shiftKey || event.ctrlKey || event.metaKey || event.altKey) return;
    consume(event);
    const position = Math.max(0, Math.min(current + move, count - 1));
    setCursor(position);
    reveal(position);
    if (move === 0 || selected !== undefined) pick(position);
  };

  return (
    <div
      ref={scroller}
      class={count > visibleRows ? 'k-grid k-scrolls' : 'k-grid'}
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={count + 1}
      aria-activedescendant={current >= first && current < first + rows.length ? `${id}-${current}` : undefined}
      style={{
        '--k-columns': widths,
        maxHeight: count > visibleRows ? `${(visibleRows + 1.5) * rowHeight}px` : undefined,
      }}
      onScroll={({ currentTarget }) => setTop(Math.floor(currentTarget.scrollTop / rowHeight))}
      onKeyDown={onKeyDown}
    >
      <div class="k-head" role="row" aria-rowindex={1}>
        {columns.map((column) => (
          <Header key={column.key} column={column} sort={sort} onSort={onSort} />
        ))}
      </div>
      <div role="rowgroup" style={{ height: `${count * rowHeight}px`, paddingTop: `${first * rowHeight}px` }}>
        {rows.map((row, k) => (
          <div
            key={first + k}
            id={`${id}-${first + k}`}
            role="row"
            class={first + k === current ? 'k-current' : undefined}
            aria-rowindex={first + k + 2}
            aria-selected={onPick && first + k === selected}
            onClick={() => {
              setCursor(first + k);
              pick(first + k);
            }}
          >
            {row !== undefined && columns.map((column) => <GridCell key={column.key} column={column} row={row} />)}
          </div>
        ))}
      </div>
    </div>
  );
}

function Header<R>({
  column,
  sort,
  onSort,
}: { column: GridColumn<R> } & Pick<GridProps<R>, 'sort' | 'onSort'>): JSX.Element {
  const descending = sort?.column === column.key ? sort.descending : undefined;
  return (
    <div
      role="columnheader"
      class={(column.kind ?? 'number') === 'number' ? 'k-number' : undefined}
      aria-sort={descending === undefined ? undefined : descending ? 'descending' : 'ascending'}
    >
      <button
        title={`Sort by ${column.title}`}
        onClick={() => onSort(descending ? undefined : { column: column.key, descending: descending === false })}
      >
        {column.title}
        {descending !== undefined && <span aria-hidden>{descending ? ' ↓' : ' ↑'}</span>}
      </button>
    </div>
  );
}

function GridCell<R>({ column, row }: { column: GridColumn<R>; row: R }): JSX.Element {
  const share = column.meter?.(row) ?? 0;
  const styles = [column.kind ?? 'number', column.tone?.(row), share > 0 && 'meter'].filter(Boolean);
  return (
    <div
      role="gridcell"
      class={styles.map((style) => `k-${style}`).join(' ')}
      style={share > 0 ? { '--k-share': `${94 * share}%` } : undefined}
      title={String(column.cell(row) ?? '')}
    >
      {cellText(column, row)}
    </div>
  );
}
