import type { Cipher } from '../../identity/cipher.ts';
import type { StoredSettings } from '../../manifest/settings.ts';
import { inByteOrder } from '../../store/text-search.ts';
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

  async set(did: string, name: string, value: string): Promise<void> {
    const sealed = this.#seal.encrypt(value);
    await this.#db
      .insertInto('settings')
      .values({ component_did: did, name, sealed })
      .onConflict((conflict) => conflict.columns(['component_did', 'name']).doUpdateSet({ sealed }))
      .execute();
  }

  async delete(did: string, name: string): Promise<void> {
    await this.#db.deleteFrom('settings').where('component_did', '=', did).where('name', '=', name).execute();
  }
}
