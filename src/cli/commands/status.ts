import type { Command } from 'commander';
import { askHost } from '../../host/control/control-client.ts';
import type { ComponentReport, StatusReport } from '../../host/control/status.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { paint, print, printJson, printTable, type Style } from '../output.ts';

const STATUS_COLUMN = 1;
const STATUS_STYLES: Record<string, Style> = { running: 'green', error: 'red', stopped: 'dim' };

export function addStatusCommand(program: Command): void {
  withLocationOptions(program.command('status'))
    .description('show the components of a running app')
    .option('--json', 'print JSON')
    .action(async (options: LocationOptions & { json?: boolean }) => {
      const report = await askHost(dataFolderOf(options), 'status', {});
      if (options.json) printJson(report);
      else printStatus(report);
    });
}

function printStatus({ name, url, pid, healthy, components }: StatusReport): void {
  print(
    `${paint('bold', name)} at ${url} is ${healthy ? paint('green', 'healthy') : paint('red', 'not healthy')} (host process ${pid})\n`,
  );
  printTable(
    ['NAME', 'STATUS', 'MOUNT', 'VERSION', 'PID', 'PORT', 'UPTIME', 'RESTARTS'],
    components.map(rowOf),
    (cell, column) => (column === STATUS_COLUMN ? (STATUS_STYLES[cell] ?? 'yellow') : undefined),
  );
  for (const { name, status, reason, lastFailure } of components) {
    if (status === 'running' || status === 'stopped') continue;
    print(`\n${lastFailure?.message ?? `${name}: ${reason}.`}`);
    for (const line of lastFailure?.stderr ?? []) print(paint('dim', `  ${line}`));
  }
}

function rowOf({ name, status, mountPoint, version, pid, port, startedAt, restarts }: ComponentReport): string[] {
  const uptime = startedAt && formatDuration((Date.now() - Date.parse(startedAt)) / 1000);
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

function formatDuration(seconds: number): string {
  const units = [
    ['d', 86_400],
    ['h', 3600],
    ['m', 60],
  ] as const;
  const [unit, size] = units.find(([, length]) => seconds >= length) ?? ['s', 1];
  return `${Math.floor(seconds / size)}${unit}`;
}
