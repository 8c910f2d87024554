import type { ReactNode } from 'react';

interface SegmentsProps<Value extends string> {
  label: string;
  /** By value, in the order shown. */
  titles: Record<Value, string>;
  value: Value;
  onChange(value: Value): void;
}

/** A choice among a few, all in view. */
export function Segments<Value extends string>({ label, titles, value, onChange }: SegmentsProps<Value>): ReactNode {
  return (
    <fieldset className="segments" aria-label={label}>
      {(Object.keys(titles) as Value[]).map((each) => (
        <button key={each} type="button" aria-pressed={each === value} onClick={() => onChange(each)}>
          {titles[each]}
        </button>
      ))}
    </fieldset>
  );
}
