import { isStoreUnavailable } from '../../store/unavailable.ts';
import { messageOf } from '../host-error.ts';
import type { AddRequest } from '../supervisor/composition.ts';
import type { ManagedComponent } from '../supervisor/managed-component.ts';
import type { Roster } from '../supervisor/roster.ts';
import type { ComponentCommands, Supervisor } from '../supervisor/supervisor.ts';
import { TaskQueue } from '../supervisor/task-queue.ts';
import { announce, type ChangeRow, componentChanges, HOST_ID, type Notice } from './changes.ts';

const keyOf = ({ kind, subject }: ChangeRow): string => `${kind} ${subject}`;

/** The commands on components, for all hosts: each is done here, and noted for the others to do too. */
export class ComponentOrders implements ComponentCommands {
  readonly #roster: Roster;
  readonly #supervisor: Supervisor;
  /** Reading orders and giving them take turns, so that an older one never overrules a newer. */
  readonly #turns = new TaskQueue();
  /** The `seq` that was last followed, by kind and subject. */
  readonly #followed = new Map<string, number>();
  readonly #stopped = new Set<string>();
  #isBehind = false;

  /** @param earlier The orders as they stood before the app was resolved. Of those, only the stops are still to be done. */
  constructor(roster: Roster, supervisor: Supervisor, earlier: ChangeRow[]) {
    this.#roster = roster;
    this.#supervisor = supervisor;
    for (const row of earlier) {
      this.#followed.set(keyOf(row), row.seq);
      this.#note(row);
    }
    supervisor.leaveStopped(this.#stopped);
  }

  /** Whether `follow` must be called again, because the database went away in the middle. */
  get isBehind(): boolean {
    return this.#isBehind;
  }

  /** The composition notes an addition or a removal, in the transaction that stores it. */
  async add(request: AddRequest): Promise<string> {
    const name = await this.#supervisor.add(request);
    await this.#orderStart(this.#withRequired(this.#roster.byName(name)).filter((did) => this.#stopped.has(did)));
    return name;
  }

  remove(name: string): Promise<void> {
    return this.#supervisor.remove(name);
  }

  async start(name: string): Promise<void> {
    await this.#orderStart(this.#withRequired(this.#roster.byName(name)));
    await this.#keepingStops(this.#supervisor.start(name));
  }

  async stop(name: string): Promise<void> {
    await this.#order([{ kind: 'component', subject: this.#roster.byName(name).component.did, action: 'stop' }]);
    await this.#supervisor.stop(name);
  }

  /** This host goes first, so that a version that cannot start is tried nowhere else. */
  async restart(name: string): Promise<void> {
    const { shouldRun, component } = this.#roster.byName(name);
    if (!shouldRun) return this.start(name);
    await this.#keepingStops(this.#supervisor.restart(name));
    await this.#order([{ kind: 'restart', subject: component.did }]);
  }

  /** Begins whatever has been ordered since the last call. */
  follow(): void {
    this.#isBehind = false;
    const followAll = async (): Promise<void> => {
      const rows = await componentChanges(this.#roster.data.db);
      const removed = new Set(rows.filter(({ action }) => action === 'remove').map(({ subject }) => subject));
      for (const row of rows) {
        if (this.#supervisor.isClosing || this.#followed.get(keyOf(row)) === row.seq) continue;
        this.#followed.set(keyOf(row), row.seq);
        if (row.kind === 'restart' && removed.has(row.subject)) continue;
        this.#note(row);
        await this.#begin(row).catch((error: unknown) => this.#fail(row, error));
      }
    };
    this.#turns.run(followAll).catch(() => (this.#isBehind = true));
  }

  /** Waits for a component to join or leave, but not for its process, so that a stop can interrupt a start. */
  async #begin(row: ChangeRow): Promise<void> {
    const { subject: did, action } = row;
    const isOwn = row.origin === HOST_ID;
    if (isOwn && action !== 'start' && action !== 'stop') return;
    if (action === 'remove') return this.#supervisor.dismiss(did);
    // A host that has missed the removal before an addition may have the component from another folder, or at another path.
    const toAdd = this.#roster.byDid(did)?.shouldRun ? 'restart' : 'start';
    const member = await this.#supervisor.enrol(did);
    const command = action === 'add' ? toAdd : (action ?? 'restart');
    const isNeeded = command === 'start' ? !(isOwn && member.shouldRun) : member.shouldRun;
    if (isNeeded) this.#keepingStops(this.#supervisor[command](did)).catch((error: unknown) => this.#fail(row, error));
  }

  #fail(row: ChangeRow, error: unknown): void {
    if (isStoreUnavailable(error)) {
      this.#followed.delete(keyOf(row));
      this.#isBehind = true;
    } else if (!this.#supervisor.isClosing && !this.#stopped.has(row.subject)) {
      const name = this.#roster.byDid(row.subject)?.component.name ?? row.subject;
      this.#roster.logs.error(`Cannot ${row.action ?? row.kind} ${name} as another host has: ${messageOf(error)}`);
    }
  }

  /** A start reads the manifests first, so it can overtake a stop that was ordered after it. */
  #keepingStops(command: Promise<void>): Promise<void> {
    return command.finally(() =>
      Promise.all(
        this.#roster.members
          .filter(({ shouldRun, component }) => shouldRun && this.#stopped.has(component.did))
          .map((member) => member.stop()),
      ),
    );
  }

  #orderStart(dids: string[]): Promise<void> {
    return this.#order(dids.map((subject) => ({ kind: 'component', subject, action: 'start' })));
  }

  async #order(notices: Notice[]): Promise<void> {
    if (notices.length === 0) return;
    await this.#turns.run(async () => {
      await this.#roster.data.db.transaction().execute((trx) => announce(trx, notices));
      for (const notice of notices) this.#note(notice);
    });
  }

  #note({ kind, subject, action }: Notice): void {
    if (action === 'stop') this.#stopped.add(subject);
    else if (kind === 'component') this.#stopped.delete(subject);
  }

  /** The DIDs of a member and of all that it requires. */
  #withRequired({ component }: ManagedComponent): string[] {
    const dids = new Set([component.did]);
    for (const did of dids)
      for (const required of this.#roster.byDid(did)?.component.requires ?? []) dids.add(required);
    return [...dids];
  }
}
