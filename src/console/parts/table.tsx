import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell(row: Row): ReactNode;
  /** Numbers and buttons stand at the right, and the title of buttons is only read aloud. */
  kind?: 'number' | 'actions';
}

interface TableProps<Row> {
  label: string;
  /** The first one names its row. */
  columns: Column<Row>[];
  rows: readonly Row[];
  keyOf(row: Row): string | number;
  empty?: ReactNode;
}

/** On a narrow screen each row becomes a block, with every value beside its title. */
export function Table<Row>({ label, columns, rows, keyOf, empty }: TableProps<Row>): ReactNode {
  if (rows.length === 0) return empty;
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, kind }) => (
            <th key={title} scope="col" className={kind}>
              <span className={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map(({ title, kind, cell }) => (
              <td key={title} className={kind} data-title={title}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A cell's value, with a quieter line below it. */
export function TwoLines({ children, below }: { children: ReactNode; below: ReactNode }): ReactNode {
  return (
    <div className="two-lines">
      <div>{children}</div>
      {below && <div className="hint">{below}</div>}
    </div>
  );
}
