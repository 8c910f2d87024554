import { existsSync } from 'node:fs';
import { lockInTransaction, withLock } from '../../store/advisory-lock.ts';
import { inByteOrder } from '../../store/text-search.ts';
import { announce, type Notice } from '../cluster/changes.ts';
import type { HostDb, HostTables } from './schema.ts';

export type Installation = HostTables['installations'];
export type ComponentChange = HostTables['component_changes'];

/** What has been installed, added and removed, across starts. */
export class ComponentRecords {
  readonly #db: HostDb;

  constructor(db: HostDb) {
    this.#db = db;
  }

  installations(): Promise<Installation[]> {
    return this.#db.selectFrom('installations').selectAll().orderBy(inByteOrder(this.#db, 'name')).execute();
  }

  installationOf(did: string): Promise<Installation | undefined> {
    return this.#db.selectFrom('installations').selectAll().where('did', '=', did).executeTakeFirst();
  }

  async saveInstallation(installation: Installation): Promise<void> {
    await this.#db
      .insertInto('installations')
      .values(installation)
      .onConflict((conflict) => conflict.column('did').doUpdateSet(installation))
      .execute();
  }

  /** Notes that the component's scripts are about to run. False if that note was there already. */
  async beginScripts(did: string): Promise<boolean> {
    const { numInsertedOrUpdatedRows } = await this.#db
      .insertInto('facts')
      .values({ name: `installing ${did}`, value: '' })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirstOrThrow();
    return numInsertedOrUpdatedRows === 1n;
  }

  async endScripts(did: string): Promise<void> {
    await this.#db.deleteFrom('facts').where('name', '=', `installing ${did}`).execute();
  }

  async markUninstalled(did: string): Promise<void> {
    await this.#db.updateTable('installations').set({ version: null }).where('did', '=', did).execute();
  }

  changes(): Promise<ComponentChange[]> {
    return this.#db.selectFrom('component_changes').selectAll().orderBy(inByteOrder(this.#db, 'name')).execute();
  }

  /** For reading the changes and saving them anew, while no other host does. */
  exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    return withLock(this.#db, 'composition', work);
  }

  /** @param notices What the other hosts are to do about it. */
  async saveChanges(changes: ComponentChange[], ...notices: Notice[]): Promise<void> {
    await this.#db.transaction().execute(async (trx) => {
      await lockInTransaction<HostTables>(trx, 'component changes');
      await trx.deleteFrom('component_changes').execute();
      if (changes.length > 0) await trx.insertInto('component_changes').values(changes).execute();
      await announce(trx, notices);
    });
  }

  /** The folder of the app that last used this data, so that commands given only `--data` can find it. */
  async appDir(): Promise<string | undefined> {
    const row = await this.#db.selectFrom('facts').select('value').where('name', '=', 'app_dir').executeTakeFirst();
    // A host on another machine may have been the last.
    return row && existsSync(row.value) ? row.value : undefined;
  }

  async saveAppDir(value: string): Promise<void> {
    await this.#db
      .insertInto('facts')
      .values({ name: 'app_dir', value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute();
  }
}
