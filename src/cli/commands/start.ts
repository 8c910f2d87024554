import { type Command, Option } from 'commander';
import { CLUSTER_VARIABLES, readClusterConfig } from '../../host/cluster/config.ts';
import { DEFAULT_LIMITS, DEFAULT_LOG_BYTES } from '../../host/defaults.ts';
import { HostError } from '../../host/host-error.ts';
import type { Mode } from '../../manifest/app.ts';
import { LOOPBACK } from '../../protocol/service.ts';
import { exitSoon } from '../exit-soon.ts';
import { appFolder, dataFolderOf, withDataOption } from '../location.ts';
import { createLogPrinter, type LogFormat, logFormatOption } from '../log-printer.ts';
import { origin, shortName, wholeNumber } from '../option-values.ts';

const MEGABYTE = 1024 * 1024;
const CLUSTER_STOP_DELAY_SECONDS = 5;
const seconds = wholeNumber(0, 86_400);

interface StartOptions {
  port: number;
  host: string;
  url?: string;
  data?: string;
  sharedData?: string;
  name?: string;
  trustProxy?: boolean;
  logFormat?: LogFormat;
  logSize: number;
  stopDelay?: number;
  stopTimeout: number;
  drainTimeout: number;
  maxRestarts: number;
}

export function addStartCommands(program: Command): void {
  addRunCommand(program.command('start').description('run an app in the foreground'), 'production');
  addRunCommand(
    program.command('dev').description('run an app, and restart a component when its files change'),
    'development',
  );
}

function addRunCommand(command: Command, mode: Mode): void {
  withDataOption(command)
    .argument('[dir]', "the folder of the app's blocklet.yml", '.')
    .addOption(
      new Option('-p, --port <port>', 'the port to serve on; 0 picks a free one')
        .argParser(wholeNumber(0, 65_535))
        .default(3000)
        .env('PORT'),
    )
    .option('--host <address>', 'the address to listen on; 0.0.0.0 for all', LOOPBACK)
    .option('--url <origin>', 'the public origin, when a proxy or a domain is in front', origin)
    .option('--trust-proxy', 'believe the forwarding headers of incoming requests')
    .addOption(
      new Option(
        '--shared-data <dir>',
        "on several machines: the folder for the components' data, which all share",
      ).env('BLOCKYARD_SHARED_DATA'),
    )
    .addOption(
      new Option('--name <name>', 'on several machines: what this host is listed as (default: <machine>:<port>)')
        .argParser(shortName)
        .env('BLOCKYARD_HOST_NAME'),
    )
    .addOption(logFormatOption())
    .option(
      '--log-size <MB>',
      'the size at which a log file is rotated',
      wholeNumber(1, 10_000),
      DEFAULT_LOG_BYTES / MEGABYTE,
    )
    .addOption(
      new Option(
        '--stop-delay <s>',
        `how long to serve on after a stop signal, with health at 503 (default: 0, on several machines ${CLUSTER_STOP_DELAY_SECONDS})`,
      )
        .argParser(seconds)
        .env('BLOCKYARD_STOP_DELAY'),
    )
    .option('--stop-timeout <s>', 'how long each step of a stop may take', seconds, DEFAULT_LIMITS.stopTimeoutMs / 1000)
    .option(
      '--drain-timeout <s>',
      'how long a replaced process may finish its requests',
      seconds,
      DEFAULT_LIMITS.drainTimeoutMs / 1000,
    )
    .option(
      '--max-restarts <n>',
      'restarts in a row before a crashing component is left down',
      wholeNumber(0, 1_000_000),
      DEFAULT_LIMITS.maxRestarts,
    )
    .action((dir: string, options: StartOptions) => start(dir, mode, options));
}

async function start(dir: string, mode: Mode, options: StartOptions): Promise<void> {
  const cluster = readClusterConfig();
  const sharedData = options.sharedData || undefined;
  if (sharedData && !cluster) {
    throw new HostError(
      `--shared-data is for an app on several machines. Set ${CLUSTER_VARIABLES.join(', ')}, or leave it out.`,
    );
  }
  // Loaded here, so that the other commands start quickly.
  const { runHost } = await import('../run-host.ts');
  const print = await createLogPrinter(options.logFormat, { mayDrop: true });
  await runHost({
    appDir: appFolder(dir),
    folder: dataFolderOf({ app: dir, data: options.data }),
    cluster,
    name: options.name,
    sharedData,
    stopDelayMs: (options.stopDelay ?? (cluster ? CLUSTER_STOP_DELAY_SECONDS : 0)) * 1000,
    mode,
    port: options.port,
    host: options.host,
    url: options.url,
    trustProxy: options.trustProxy ?? false,
    limits: {
      stopTimeoutMs: options.stopTimeout * 1000,
      drainTimeoutMs: options.drainTimeout * 1000,
      maxRestarts: options.maxRestarts,
    },
    logFileBytes: options.logSize * MEGABYTE,
    print: (line) => (line.kind !== 'debug' || process.env.BLOCKYARD_DEBUG) && print(line),
  }).finally(cluster && exitSoon);
}
