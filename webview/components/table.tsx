import type { ComponentChildren, JSX } from 'preact';
import { useContext, useMemo, useState } from 'preact/hooks';
import type { Ordering } from '../../src/protocol/inspector.ts';
import { orderRows } from '../../src/protocol/rows.ts';
import { counted, formatCount } from '../../src/protocol/wording.ts';
import { Editor } from '../editor.ts';
import { saveCsv } from '../exports.ts';
import { cellText } from './columns.ts';
import { Grid } from './grid.tsx';
import type { GridProps } from './grid.tsx';
import { Icon } from './icon.tsx';

interface FrameProps {
  label: string;
  total: number;
  matching: number;
  filter: string;
  onFilter(filter: string): void;
  onSave?(): void;
  children: ComponentChildren;
}

/** A table that fits in view needs no filter. */
const shortTable = 10;

export function TableFrame({ label, total, matching, filter, onFilter, onSave, children }: FrameProps): JSX.Element {
  return (
    <section class="k-table">
      {(total > shortTable || filter !== '') && (
        <div class="k-bar">
          <input
            type="search"
            placeholder="Filter"
            aria-label={`Filter ${label}`}
            value={filter}
            onInput={({ currentTarget }) => onFilter(currentTarget.value)}
          />
          <span class="k-note">
            {matching === total ? counted(total, 'row') : `${formatCount(matching)} of ${counted(total, 'row')}`}
          </span>
          {onSave && (
            <button class="k-button k-note k-end" aria-label={`Save ${label} as CSV`} onClick={onSave}>
              <Icon name="save" />
              CSV
            </button>
          )}
        </div>
      )}
      {children}
    </section>
  );
}

interface TableProps<R> extends Pick<GridProps<R>, 'label' | 'columns' | 'visibleRows' | 'onPick'> {
  rows: R[];
  selected?: R;
  initialSort?: Ordering['sort'];
}

/** Sorts and filters rows that are at hand. The filter reads the columns of text, or every column if there are none. */
export function Table<R>({ rows, selected, initialSort, ...grid }: TableProps<R>): JSX.Element {
  const { label, columns } = grid;
  const send = useContext(Editor);
  const [filter, setFilter] = useState('');
  const [sort, setSort] = useState(initialSort);
  const shown = useMemo(() => {
    const textual = columns.filter(({ kind = 'number' }) => kind !== 'number');
    const searched = textual.length > 0 ? textual : columns;
    const sorted = columns.find(({ key }) => key === sort?.column);
    const text = (k: number): string => searched.map((column) => cellText(column, rows[k])).join(' ');
    return orderRows(rows.length, { filter, sort }, text, (k) => sorted?.cell(rows[k])).map((k) => rows[k]);
  }, [rows, filter, sort]);
  const save = send && ((): void => saveCsv(send, label, columns, shown));
  return (
    <TableFrame
      label={label}
      total={rows.length}
      matching={shown.length}
      filter={filter}
      onFilter={setFilter}
      onSave={save}
    >
      <Grid
        {...grid}
        count={shown.length}
        rowAt={(k) => shown[k]}
        sort={sort}
        onSort={setSort}
        selected={selected === undefined ? undefined : shown.indexOf(selected)}
      />
    </TableFrame>
  );
}
