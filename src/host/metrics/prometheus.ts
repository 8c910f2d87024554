// Prometheus's text format, version 0.0.4. Labels hold only names from manifests and fixed words, so they are bounded.
import type { ComponentReport } from '../control/status.ts';
import type { SubscriberReport } from '../events/reports.ts';
import { DURATION_BOUNDS_MS, STATUS_CLASSES, type TrafficCounter } from '../gateway/traffic.ts';
import type { Readings } from './history.ts';

export const PROMETHEUS_TYPE = 'text/plain; version=0.0.4; charset=utf-8';

type Labels = Record<string, string>;
type Line = [labels: Labels, value: number | null | undefined, suffix?: string];

export function prometheusText(
  readings: Readings,
  components: ComponentReport[],
  subscribers: SubscriberReport[],
): string {
  const counters = [...readings.components, ['', readings.host] as const];
  const each = <Item extends { name: string }>(items: Item[], value: (item: Item) => Line[1]): Line[] =>
    items.map((item) => [{ component: item.name }, value(item)]);
  const { user, system } = process.cpuUsage();
  return [
    family(
      'counter blockyard_http_requests_total Requests through the gateway that have ended.',
      counters.flatMap(([component, { counter }]) =>
        STATUS_CLASSES.map((digit): Line => [{ component, status: `${digit}xx` }, counter.of(digit)]),
      ),
    ),
    family(
      'histogram blockyard_http_request_duration_seconds The time to the end of a reply.',
      counters.flatMap(([component, { counter }]) => histogram({ component }, counter)),
    ),
    family(
      'gauge blockyard_component_up 1 while the component is running.',
      each(components, ({ status }) => Number(status === 'running')),
    ),
    family(
      'counter blockyard_component_restarts_total Starts after a crash.',
      each(components, ({ restarts }) => restarts),
    ),
    family(
      'gauge blockyard_component_start_time_seconds When the component became ready.',
      each(components, ({ startedAt }) => secondsOf(startedAt)),
    ),
    family(
      'gauge blockyard_component_resident_memory_bytes The memory of all its processes.',
      each(components, ({ name }) => readings.components.get(name)?.memoryBytes),
    ),
    family(
      'gauge blockyard_events_waiting Events that the subscriber has not acknowledged.',
      each(subscribers, ({ waiting }) => waiting),
    ),
    family(
      'gauge blockyard_events_oldest_waiting_seconds The age of the oldest of them.',
      each(subscribers, ({ oldestAt }) => (oldestAt ? (Date.now() - Date.parse(oldestAt)) / 1000 : 0)),
    ),
    family(
      'gauge blockyard_events_dead Dead letters of the subscriber.',
      each(subscribers, ({ dead }) => dead),
    ),
    family('gauge process_resident_memory_bytes The memory of the host.', [[{}, readings.host.memoryBytes]]),
    family('counter process_cpu_seconds_total The processor time of the host.', [[{}, (user + system) / 1e6]]),
    family('gauge process_start_time_seconds When the host started.', [[{}, performance.timeOrigin / 1000]]),
  ].join('');
}

/** @param heading A type, a name, and the help text. */
function family(heading: string, lines: Line[]): string {
  const [type, name, ...help] = heading.split(' ');
  const samples = lines
    .filter(([, value]) => typeof value === 'number')
    .map(([labels, value, suffix = '']) => `${name}${suffix}${labelText(labels)} ${value}\n`);
  return `# HELP ${name} ${help.join(' ')}\n# TYPE ${name} ${type}\n${samples.join('')}`;
}

function histogram(labels: Labels, { byDuration, timed, totalMs }: TrafficCounter): Line[] {
  let within = 0;
  const buckets = DURATION_BOUNDS_MS.map((ms, index): Line => {
    within += byDuration[index] as number;
    return [{ ...labels, le: String(ms / 1000) }, within, '_bucket'];
  });
  return [
    ...buckets,
    [{ ...labels, le: '+Inf' }, timed, '_bucket'],
    [labels, totalMs / 1000, '_sum'],
    [labels, timed, '_count'],
  ];
}

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels).map(
    ([name, value]) => `${name}="${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}

function secondsOf(time: string | null): number | undefined {
  return time ? Date.parse(time) / 1000 : undefined;
}
