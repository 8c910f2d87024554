import { expect, test } from 'vitest';
import { TrafficCounter } from '../gateway/traffic.ts';
import { History } from './history.ts';

const START = Date.UTC(2026, 0, 1);

function setUp() {
  const history = new History();
  const counter = new TrafficCounter();
  const host = { counter: new TrafficCounter(), memoryBytes: 100 };
  function record(seconds: number, requests: number, names = ['web']) {
    counter.requests += requests;
    counter.timed += requests;
    counter.totalMs += 3 * requests;
    const components = new Map(names.map((name) => [name, { counter, memoryBytes: 20 }]));
    history.record(START + seconds * 1000, { host, components });
  }
  return { record, read: (range, seconds: number) => history.read(range, START + seconds * 1000) };
}

test('samples add up within a step, and a step without one is a gap', () => {
  const { record, read } = setUp();
  record(1, 2);
  record(9, 3);
  record(25, 0);
  expect(read('hour', 25)).toMatchObject({
    times: [0, 10, 20].map((seconds) => START / 1000 + seconds),
    app: { requests: [5, null, 0], memoryBytes: [120, null, 120] },
    components: { web: { latencyMs: [3, null, null], memoryBytes: [20, null, 20] } },
  });
  expect(read('day', 25).app.requests).toEqual([5]);
});

test('only the last hour and day are kept', () => {
  const { record, read } = setUp();
  const end = 2 * 86_400 - 10;
  for (let seconds = 0; seconds <= end; seconds += 10) record(seconds, 1);
  expect(read('hour', end).app.requests).toEqual(Array(360).fill(1));
  expect(read('day', end).app.requests).toEqual(Array(288).fill(30));
  expect(read('hour', end + 3600).app.requests).toEqual(Array(360).fill(null));
});

test("a component that leaves loses its series, and the app's stays", () => {
  const { record, read } = setUp();
  record(0, 4);
  record(10, 0, []);
  expect(read('hour', 10).components).toEqual({});
  expect(read('hour', 10).app.requests).toEqual([4, 0]);
});
