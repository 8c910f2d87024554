import UPlot from 'uplot';

export interface PlotOptions {
  /** The token of each line's colour, such as `accent`. */
  tones: string[];
  /** The steps that the value axis may use. */
  steps?: number[];
  formatValue(value: number): string;
  formatTime(milliseconds: number): string;
  /** Draws a bar for each time, and names the times as `formatTime` does. */
  hasBars?: boolean;
  /** Null when the pointer leaves. */
  onPoint(index: number | null): void;
}

const HEIGHT = 132;

export const COUNT_STEPS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].flatMap((power) => [power, 2 * power, 5 * power]);

/** Fills the width of the element. The colours are those of the moment, since a canvas knows no CSS. */
export function createPlot(element: HTMLElement, options: PlotOptions): UPlot {
  const { tones, steps, formatValue, formatTime, hasBars, onPoint } = options;
  const axis: UPlot.Axis = {
    stroke: colourOf(element, 'text-muted'),
    font: `11px ${getComputedStyle(element).fontFamily}`,
    ticks: { show: false },
  };
  const lines = tones.map((tone): UPlot.Series => {
    const stroke = colourOf(element, tone);
    if (hasBars) return { fill: stroke, width: 0, paths: UPlot.paths.bars?.({ size: [0.7] }), points: { show: false } };
    const fill = stroke.replace(/^rgb\((.*)\)$/, 'rgba($1, 0.1)');
    return { stroke, fill, width: 1.5, points: { size: 4, fill: stroke, show: false, filter: lonePoints } };
  });
  return new UPlot(
    {
      width: element.clientWidth,
      height: HEIGHT,
      padding: [8, 16, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false }, points: hasBars ? { show: false } : { size: 7 } },
      scales: {
        x: hasBars ? { range: roomForBars } : {},
        y: { range: (_, _min, max) => [0, Math.max((max ?? 0) * 1.15, (steps?.[0] ?? 0) * 2) || 2] },
      },
      series: [{}, ...lines],
      axes: [
        {
          ...axis,
          size: 28,
          gap: 8,
          space: 80,
          grid: { show: false },
          // Whole minutes need no seconds.
          values: (_, times, _axis, _space, step) =>
            times.map((time) => formatTime(time * 1000).slice(0, step < 60 ? undefined : -3)),
          ...(hasBars && { splits: someBars, values: (_, times) => times.map((time) => formatTime(time * 1000)) }),
        },
        {
          ...axis,
          size: 60,
          space: 28,
          incrs: steps,
          grid: { stroke: colourOf(element, 'line'), width: 1 },
          values: (_, values) => values.map(formatValue),
        },
      ],
      hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)] },
    },
    [[], ...tones.map(() => [])],
    element,
  );
}

function roomForBars({ data: [times] }: UPlot, min: number, max: number): [number, number] {
  const half = (max - min) / Math.max(1, times.length - 1) / 2;
  return [min - half, max + half];
}

/** As many bars as there is room to name, away from both ends, where a name would be cut. */
function someBars({ data: [times], width }: UPlot): number[] {
  const every = Math.ceil(times.length / Math.max(1, Math.floor(width / 130)));
  return Array.from(times).filter((_, index) => index % every === every >> 1 && index < times.length - every / 3);
}

/** A value between two gaps has no line to show it. */
function lonePoints({ data }: UPlot, series: number): number[] {
  const values = Array.from(data[series] ?? []);
  const has = (index: number): boolean => typeof values[index] === 'number';
  return values.flatMap((_, index) => (has(index) && !has(index - 1) && !has(index + 1) ? [index] : []));
}

/** A token holds `light-dark()`, which only a property resolves. */
function colourOf(element: HTMLElement, token: string): string {
  element.style.color = `var(--by-${token})`;
  return getComputedStyle(element).color;
}
