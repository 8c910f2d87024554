/** @import { Goal, Plan, Samples } from './types.js' */

const OURS = 'blockyard';
const figure = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }).format;

export const COLUMNS = ['Benchmark', 'Blockyard', 'Beside', 'Its figure', 'Ratio', 'Goal', 'Result', 'Share of floor'];

/**
 * A row for each goal, and for each figure that no goal names.
 * @param {string} name
 * @param {{ plan: Plan, samples: Samples }} run
 * @param {boolean} quick
 * @returns {string[][]}
 */
export function rowsOf(name, { plan: { goals, floor }, samples }, quick) {
  for (const { metric, peer = OURS } of goals) {
    if (!samples[metric]?.[peer]) throw new Error(`A goal needs "${metric}" of ${peer}, which was not measured.`);
  }
  return Object.entries(samples).flatMap(([metric, { [OURS]: ours, ...peers }]) => {
    if (!ours) throw new Error(`${OURS} gave no "${metric}".`);
    const own = goals.filter((goal) => goal.metric === metric);
    const beside = Object.keys(peers).length ? Object.keys(peers) : [undefined];
    return beside.flatMap((peer, index) => {
      const theirs = peer ? peers[peer] : undefined;
      const ratio = theirs && median(ours) / median(theirs);
      const isCost = own.some((goal) => 'atMost' in goal);
      // Only a goal tells whether more is better.
      const hasShare = ratio && peer === floor && own.length > 0;
      const share = hasShare ? `${Math.round(100 * (isCost ? 1 / ratio : ratio))}%` : '';
      const matching = own.filter((goal) => (goal.peer ? goal.peer === peer : index === 0));
      return (matching.length ? matching : [undefined]).map((goal) => [
        `${name}: ${metric}`,
        summary(ours),
        peer ?? '',
        theirs ? summary(theirs) : '',
        ratio && Number.isFinite(ratio) ? `${figure(ratio)}×` : '',
        goal ? describe(goal) : '',
        goal && !quick ? verdict(goal, median(ours), goal.peer && theirs ? median(theirs) : 1) : '',
        share,
      ]);
    });
  });
}

/** @param {number[]} values */
function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (Number(sorted[Math.floor(middle)]) + Number(sorted[Math.ceil(middle)])) / 2;
}

/** @param {number[]} values */
function summary(values) {
  const spread = ` (${figure(Math.min(...values))} to ${figure(Math.max(...values))})`;
  return figure(median(values)) + (values.length > 1 ? spread : '');
}

/** @param {Goal} goal */
function describe(goal) {
  const bound = 'atLeast' in goal ? `≥ ${goal.atLeast}` : `≤ ${goal.atMost}`;
  return `${bound}${goal.peer ? '×' : ''}${goal.plus ? ` + ${goal.plus}` : ''}`;
}

/**
 * @param {Goal} goal
 * @param {number} ours
 * @param {number} scale
 */
function verdict(goal, ours, scale) {
  const value = ours - (goal.plus ?? 0);
  return ('atLeast' in goal ? value >= goal.atLeast * scale : value <= goal.atMost * scale) ? 'met' : 'MISSED';
}
