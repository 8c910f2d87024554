import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import type UPlot from 'uplot';
import { NO_VALUE } from '../text/format.ts';
import { useFormat } from '../text/use-text.ts';
import { createPlot } from './plot.ts';

export interface Line {
  label: string;
  tone: 'accent' | 'danger' | 'warning' | 'success';
  values: (number | null)[];
  /** Stands for the whole line while no point is under the pointer. */
  summary: number | null;
  /** The same figures in full, where a number cannot hold them. */
  exact?: { values: string[]; summary: string };
}

interface ChartProps {
  title: string;
  /** In seconds. */
  times: number[];
  lines: Line[];
  steps?: number[];
  formatValue(value: number): string;
  /** Makes it a bar chart, with these names for the bars. */
  formatBar?(milliseconds: number): string;
}

/** The caption has the figures as text, for those who cannot see or point at the canvas. */
export function Chart({ title, times, lines, steps, formatValue, formatBar }: ChartProps): ReactNode {
  const { clock } = useFormat();
  const formatTime = formatBar ?? clock;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(undefined);
  const [point, setPoint] = useState<number | null>(null);

  const fill = (): void => plot.current?.setData([times, ...lines.map(({ values }) => values)]);
  const draw = useEffectEvent((element: HTMLElement) => {
    plot.current?.destroy();
    const tones = lines.map(({ tone }) => tone);
    plot.current = createPlot(element, {
      tones,
      steps,
      formatValue,
      formatTime,
      hasBars: !!formatBar,
      onPoint: setPoint,
    });
    fill();
  });

  useEffect(() => {
    const element = box.current;
    if (!element) return;
    // It is also called once at the start.
    const size = new ResizeObserver(() => draw(element));
    const theme = new MutationObserver(() => draw(element));
    size.observe(element);
    theme.observe(document.documentElement, { attributeFilter: ['data-theme'] });
    return () => {
      size.disconnect();
      theme.disconnect();
      plot.current?.destroy();
      plot.current = undefined;
    };
  }, []);
  useEffect(fill);

  const time = point === null ? undefined : times[point];
  return (
    <figure className="chart">
      <figcaption>
        <span className="strong">{title}</span>
        <span className="chart-time hint">{time !== undefined && formatTime(time * 1000)}</span>
        {lines.map(({ label, tone, values, summary, exact }) => {
          const value = point === null ? summary : (values[point] ?? null);
          const inFull = point === null ? exact?.summary : exact?.values[point];
          return (
            <span key={tone} className={`chart-key ${tone}`}>
              {label} <b>{inFull ?? (value === null ? NO_VALUE : formatValue(value))}</b>
            </span>
          );
        })}
      </figcaption>
      <div ref={box} className="chart-plot" aria-hidden="true" />
    </figure>
  );
}
