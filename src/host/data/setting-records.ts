import type { Cipher } from '../../identity/cipher.ts';
import type { StoredSettings } from '../../manifest/settings.ts';
import { inByteOrder } from '../../store/text-search.ts';
import { announce } from '../cluster/changes.ts';
import type { HostDb } from './schema.ts';

export class SettingRecords {
  readonly #db: HostDb;
  readonly #seal: Cipher;

  constructor(db: HostDb, seal: Cipher) {
    this.#db = db;
    this.#seal = seal;
  }

  async all(): Promise<StoredSettings> {
    const stored: StoredSettings = {};
    const rows = await this.#db.selectFrom('settings').selectAll().orderBy(inByteOrder(this.#db, 'name')).execute();
    for (const { component_did: did, name, sealed } of rows) {
      stored[did] = { ...stored[did], [name]: this.#seal.decrypt(sealed) };
    }
    return stored;
  }

  set(did: string, name: string, value: string): Promise<void> {
    const sealed = this.#seal.encrypt(value);
    return this.#change(did, (trx) =>
      trx
        .insertInto('settings')
        .values({ component_did: did, name, sealed })
        .onConflict((conflict) => conflict.columns(['component_did', 'name']).doUpdateSet({ sealed }))
        .execute(),
    );
  }

  delete(did: string, name: string): Promise<void> {
    return this.#change(did, (trx) =>
      trx.deleteFrom('settings').where('component_did', '=', did).where('name', '=', name).execute(),
    );
  }

  #change(did: string, write: (trx: HostDb) => Promise<unknown>): Promise<void> {
    return this.#db.transaction().execute(async (trx) => {
      await write(trx);
      await announce(trx, [{ kind: 'settings', subject: did }]);
    });
  }
}
