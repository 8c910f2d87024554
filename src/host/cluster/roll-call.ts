import { sql } from 'kysely';
import type { HostInfo } from '../console/api-types.ts';
import type { HostDb, HostTables } from '../data/schema.ts';
import type { Logger } from '../logger.ts';
import { HOST_ID } from './changes.ts';

const GONE_AFTER_MS = 15_000;
const PRUNED_AFTER_MS = 60 * 60 * 1000;
const MAX_LISTED = 200;
/** A host that has just started has a mark that the others have yet to read. */
const BEATS_TO_DIFFER = 3;
const NOW = sql<number>`(extract(epoch from clock_timestamp()) * 1000)::bigint`;

type HostRow = HostTables['hosts'];
export type OwnReport = Omit<HostRow, 'id' | 'started_at' | 'seen_at'>;

/** This host's row in the table of hosts, and what it last read of the others. */
export class RollCall {
  /** As of the last beat, so that it can be shown while the database is away. */
  hosts: HostInfo[] = [];
  readonly #db: HostDb;
  readonly #logger: Logger;
  /** By host: in how many of its beats in a row its folder's mark was not ours. */
  #others = new Map<string, { seenAt: number; differences: number }>();

  constructor(db: HostDb, logger: Logger) {
    this.#db = db;
    this.#logger = logger;
  }

  async beat(own: OwnReport): Promise<void> {
    const news = { ...own, seen_at: NOW };
    await this.#db
      .insertInto('hosts')
      .values({ ...news, id: HOST_ID, started_at: sql`${NOW} - ${Math.round(performance.now())}` })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(news))
      .execute();
    const rows = await this.#db
      .selectFrom('hosts')
      .selectAll()
      .select(sql<number>`${NOW} - seen_at`.as('silentMs'))
      .orderBy('seen_at', 'desc')
      .limit(MAX_LISTED)
      .execute();
    this.#compare(
      own,
      rows.filter(({ id, silentMs }) => id !== HOST_ID && silentMs <= GONE_AFTER_MS),
    );
    const recent = rows.filter(({ silentMs }) => silentMs <= PRUNED_AFTER_MS);
    this.hosts = recent
      // A host that has crashed and come back is listed once.
      .filter((row) => !recent.some((other) => isSuccessor(other, row)))
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }) || b.started_at - a.started_at)
      .map((row) => this.#infoOf(row));
    if (recent.length === rows.length) return;
    await this.#db.deleteFrom('hosts').where('seen_at', '<', sql<number>`${NOW} - ${PRUNED_AFTER_MS}`).execute();
  }

  async leave(): Promise<void> {
    await this.#db.deleteFrom('hosts').where('id', '=', HOST_ID).execute();
  }

  #compare(own: OwnReport, others: HostRow[]): void {
    const before = this.#others;
    this.#others = new Map();
    for (const { id, name, app_url, folder_mark, seen_at: seenAt } of others) {
      const known = before.get(id);
      if (!known && app_url !== own.app_url) {
        this.#logger.warn(
          `The host ${name} takes the app to be at ${app_url}, and this one at ${own.app_url}, so their links differ. Give all hosts the same --url.`,
        );
      }
      const isNewBeat = known?.seenAt !== seenAt;
      const differences = folder_mark === own.folder_mark ? 0 : (known?.differences ?? 0) + Number(isNewBeat);
      this.#others.set(id, { seenAt, differences });
      if (isNewBeat && differences === BEATS_TO_DIFFER) {
        this.#logger.warn(
          `The host ${name} does not share this host's folder of components' data, so each misses the other's files. Give all hosts the same folder with --shared-data.`,
        );
      }
    }
  }

  #infoOf(row: HostRow & { silentMs: number }): HostInfo {
    const seenAt = Date.now() - row.silentMs;
    return {
      id: row.id,
      name: row.name,
      version: row.version,
      appVersion: row.app_version,
      state: row.silentMs > GONE_AFTER_MS ? 'gone' : row.state,
      down: JSON.parse(row.down),
      startedAt: new Date(seenAt - (row.seen_at - row.started_at)).toISOString(),
      seenAt: new Date(seenAt).toISOString(),
      isAnswering: row.id === HOST_ID,
      sharesData: (this.#others.get(row.id)?.differences ?? 0) < BEATS_TO_DIFFER,
    };
  }
}

function isSuccessor(later: HostRow, earlier: HostRow): boolean {
  return later !== earlier && later.name === earlier.name && later.started_at > earlier.seen_at;
}
