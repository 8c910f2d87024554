/** @import { Benchmark, Plan, Samples } from './types.js' */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * Sets a benchmark up, runs its rounds, and clears up after it.
 * @param {string} name
 * @param {Benchmark} setUp
 * @param {{ rounds: number, quick: boolean }} options
 */
export async function measure(name, setUp, { rounds, quick }) {
  const dir = mkdtempSync(join(tmpdir(), 'blockyard-bench-'));
  /** @type {(() => unknown)[]} */
  const cleanUps = [() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 })];
  const cleanUp = async () => {
    while (cleanUps.length) await Promise.resolve().then(cleanUps.pop()).catch(console.error);
  };
  /** @type {Promise<never> | undefined} */
  let exiting;
  const interrupt = () => {
    exiting ??= cleanUp().then(() => process.exit(130));
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    const plan = await setUp({ quick, dir, defer: (step) => void cleanUps.push(step) });
    if (plan.warmUp && !quick) for (const subject of Object.values(plan.subjects)) await subject();
    return { plan, samples: await runRounds(name, plan, rounds) };
  } finally {
    await (exiting ?? cleanUp());
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}

/**
 * @param {string} name
 * @param {Plan} plan
 * @param {number} rounds
 */
async function runRounds(name, { subjects }, rounds) {
  /** @type {Samples} */
  const samples = {};
  const entries = Object.entries(subjects);
  for (let round = 0; round < rounds; round++) {
    console.error(`${name}: round ${round + 1} of ${rounds}`);
    // Each round begins with another subject, so that a machine that drifts favours none.
    const first = round % entries.length;
    for (const [subject, run] of [...entries.slice(first), ...entries.slice(0, first)]) {
      for (const [metric, value] of Object.entries(await run())) {
        if (!Number.isFinite(value)) throw new Error(`${subject} gave ${value} for "${metric}".`);
        samples[metric] ??= {};
        samples[metric][subject] ??= [];
        samples[metric][subject].push(value);
      }
    }
  }
  return samples;
}
