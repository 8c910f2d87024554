import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { DataFolder } from '../../host/data/data-folder.ts';
import { HostError } from '../../host/host-error.ts';
import { HOST_SOURCE, type LogLine } from '../../host/logs/log-line.ts';
import { LogReader } from '../../host/logs/log-reader.ts';
import { getComponent } from '../../host/supervisor/find-component.ts';
import { type Registry, registryFile } from '../../protocol/registry.ts';
import { dataFolderOf, type LocationOptions, withLocationOptions } from '../location.ts';
import { createLogPrinter, type LogFormat, logFormatOption } from '../log-printer.ts';
import { wholeNumber } from '../option-values.ts';

const FOLLOW_INTERVAL_MS = 200;

interface LogsOptions extends LocationOptions {
  lines: number;
  follow?: boolean;
  logFormat?: LogFormat;
}

export function addLogsCommand(program: Command): void {
  withLocationOptions(program.command('logs'))
    .description('print the logs of an app, running or not')
    .argument('[name]', `one component, or "${HOST_SOURCE}" for the host's own lines`)
    .option('-n, --lines <n>', 'how many of the latest lines', wholeNumber(0, 1_000_000), 100)
    .option('-f, --follow', 'keep printing new lines')
    .addOption(logFormatOption())
    .action(printLogs);
}

async function printLogs(name: string | undefined, options: LogsOptions): Promise<void> {
  const readers = readersOf(dataFolderOf(options), name);
  const print = await createLogPrinter(options.logFormat);
  const merged = (read: (reader: LogReader) => LogLine[]): LogLine[] =>
    readers.flatMap(read).sort((a, b) => a.time.getTime() - b.time.getTime());

  const latest = merged((reader) => reader.last(options.lines));
  for (const line of latest.slice(Math.max(0, latest.length - options.lines))) print(line);
  let isRead = true;
  process.stdout.once('error', () => {
    isRead = false;
  });
  while (options.follow && isRead) {
    await sleep(FOLLOW_INTERVAL_MS);
    for (const line of merged((reader) => reader.added())) print(line);
  }
}

function readersOf(folder: DataFolder, name: string | undefined): LogReader[] {
  const file = registryFile(folder.registryRoot(existsSync(folder.clusterMark)));
  if (!existsSync(file))
    throw new HostError(`${folder.root} has no logs. Start the app first, or name it with --app or --data.`);
  const { components } = JSON.parse(readFileSync(file, 'utf8')) as Registry;
  const sources = [
    ...components.map(({ did, name, alias, title }) => ({
      did,
      name: alias ?? name,
      title,
      manifest: { name },
      file: folder.logOf(did),
    })),
    { did: '', name: HOST_SOURCE, title: '', manifest: { name: '' }, file: folder.hostLog },
  ];
  return (name ? [getComponent(sources, name)] : sources).map((source) => new LogReader(source.file, source.name));
}
