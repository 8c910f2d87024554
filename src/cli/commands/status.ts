import type { Command } from 'commander';
import type { ClusterInfo, HostInfo } from '../../host/console/api-types.ts';
import { askHost } from '../../host/control/control-client.ts';
import type { ComponentReport, StatusReport } from '../../host/control/status.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { paint, print, printJson, printTable, type Style } from '../output.ts';

const STATUS_COLUMN = 1;
const STATUS_STYLES: Record<string, Style> = {
  running: 'green',
  healthy: 'green',
  error: 'red',
  unhealthy: 'red',
  stopped: 'dim',
  gone: 'dim',
};
const SERVICE_NAMES = { postgres: 'PostgreSQL', nats: 'NATS' };

export function addStatusCommand(program: Command): void {
  withLocationOptions(program.command('status'))
    .description('show the components of a running app, and its hosts if it has several')
    .option('--json', 'print JSON')
    .action(async (options: LocationOptions & { json?: boolean }) => {
      const report = await askHost(dataFolderOf(options), 'status', {});
      if (options.json) printJson(report);
      else printStatus(report);
    });
}

function printStatus({ name, url, pid, healthy, components, cluster }: StatusReport): void {
  print(
    `${paint('bold', name)} at ${url} is ${healthy ? paint('green', 'healthy') : paint('red', 'not healthy')} (host process ${pid})\n`,
  );
  printTable(
    ['NAME', 'STATUS', 'MOUNT', 'VERSION', 'PID', 'PORT', 'UPTIME', 'RESTARTS'],
    components.map(rowOf),
    styleOf,
  );
  for (const { name, status, reason, lastFailure } of components) {
    if (status === 'running' || status === 'stopped') continue;
    print(`\n${lastFailure?.message ?? `${name}: ${reason}.`}`);
    for (const line of lastFailure?.stderr ?? []) print(paint('dim', `  ${line}`));
  }
  if (cluster) printHosts(cluster);
}

function printHosts({ hosts, outages }: ClusterInfo): void {
  print();
  printTable(['HOST', 'STATUS', 'APP', 'BLOCKYARD', 'UPTIME', 'LAST SEEN', 'NOTES'], hosts.map(hostRowOf), styleOf);
  for (const outage of outages) print(paint('red', `\nThis host cannot reach ${SERVICE_NAMES[outage]}.`));
}

function hostRowOf(host: HostInfo): string[] {
  const isGone = host.state === 'gone';
  const notes = [
    host.isAnswering && 'this host',
    !isGone && host.down.length > 0 && `without ${host.down.join(', ')}`,
    !host.sharesData && "does not share this host's data folder",
  ];
  return [
    host.name,
    host.state,
    host.appVersion,
    host.version,
    isGone ? '-' : timeSince(host.startedAt),
    `${timeSince(host.seenAt)} ago`,
    notes.filter(Boolean).join('; '),
  ];
}

function styleOf(cell: string, column: number): Style | undefined {
  return column === STATUS_COLUMN ? (STATUS_STYLES[cell] ?? 'yellow') : undefined;
}

function rowOf({ name, status, mountPoint, version, pid, port, startedAt, restarts }: ComponentReport): string[] {
  const uptime = startedAt && timeSince(startedAt);
  return [
    name,
    status,
    mountPoint || '-',
    version,
    String(pid ?? '-'),
    String(port ?? '-'),
    uptime ?? '-',
    String(restarts),
  ];
}

function timeSince(time: string): string {
  const seconds = Math.max(0, Date.now() - Date.parse(time)) / 1000;
  const units = [
    ['d', 86_400],
    ['h', 3600],
    ['m', 60],
  ] as const;
  const [unit, size] = units.find(([, length]) => seconds >= length) ?? ['s', 1];
  return `${Math.floor(seconds / size)}${unit}`;
}
