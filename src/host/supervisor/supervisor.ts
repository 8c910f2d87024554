import { isDeepStrictEqual } from 'node:util';
import type { App, Component } from '../../manifest/app.ts';
import { HostError } from '../host-error.ts';
import type { AddRequest, Composition } from './composition.ts';
import type { ManagedComponent } from './managed-component.ts';
import type { Roster } from './roster.ts';
import { TaskQueue } from './task-queue.ts';

/** What the owner can do to components. Each resolves when it is done on this host. */
export type ComponentCommands = Pick<Supervisor, 'add' | 'remove' | 'start' | 'stop' | 'restart'>;

/** Operations on the components of a running app, in the order that their dependencies ask for. */
export class Supervisor {
  readonly #roster: Roster;
  readonly #composition: Composition;
  /** Changes to which components the app has, one at a time. */
  readonly #changes = new TaskQueue();
  /** Members whose required components failed to start. Each starts once they run. */
  readonly #heldBack = new Set<ManagedComponent>();
  /** Members that were stopped before this host started. Those that require them run, as on the other hosts. */
  readonly #leftStopped = new Set<ManagedComponent>();
  #leaving: ManagedComponent | undefined;
  #isClosing = false;

  constructor(roster: Roster, composition: Composition) {
    this.#roster = roster;
    this.#composition = composition;
    roster.onChange = () => this.#startHeldBack();
  }

  get isClosing(): boolean {
    return this.#isClosing;
  }

  /** Resolves when every component has either started or failed to. Failures are in the log and the status. */
  async startAll(): Promise<void> {
    await Promise.allSettled(this.#startInOrder(this.#roster.members.filter(({ shouldRun }) => shouldRun)).values());
  }

  /** Keeps these out of `startAll`. */
  leaveStopped(dids: Iterable<string>): void {
    for (const member of [...dids].flatMap((did) => this.#roster.byDid(did) ?? [])) {
      member.markStopped();
      this.#leftStopped.add(member);
    }
  }

  /** Stops each component after those that depend on it. */
  async stopAll(): Promise<void> {
    this.#isClosing = true;
    const { members } = this.#roster;
    const stops = new Map<ManagedComponent, Promise<void>>();
    const stopInTurn = (member: ManagedComponent): Promise<void> => {
      const known = stops.get(member);
      if (known) return known;
      // Components that run on manifests of different ages can list each other.
      stops.set(member, Promise.resolve());
      const dependents = members.filter(({ component }) => component.after.includes(member.component.did));
      const stop = Promise.allSettled(dependents.map(stopInTurn)).then(() => member.stop());
      stops.set(member, stop);
      return stop;
    };
    await Promise.all(members.map(stopInTurn));
  }

  async start(name: string): Promise<void> {
    const member = this.#roster.byName(name);
    if (member.status !== 'running') await this.#startWithRequired(member, await this.#latestDefinition(member));
  }

  async restart(name: string): Promise<void> {
    const member = this.#roster.byName(name);
    const component = await this.#latestDefinition(member);
    await (member.status === 'running' ? member.restart(component) : this.#startWithRequired(member, component));
  }

  async stop(name: string): Promise<void> {
    await this.#roster.byName(name).stop();
  }

  /** Resolves with the name of the added component, once it runs. */
  async add(request: AddRequest): Promise<string> {
    const { member, others } = await this.#changes.run(async () => {
      const { app, did } = await this.#composition.add(request, (next) => {
        for (const component of this.#newcomersIn(next)) this.#refuseTakenMount(component);
      });
      const present = this.#roster.byDid(did);
      if (present) throw new HostError(`${present.component.name} is in the app already.`);
      const newcomers = this.#enrolNewcomers(app);
      const member = this.#roster.byDid(did) as ManagedComponent;
      return { member, others: newcomers.filter((other) => other !== member) };
    });
    await Promise.allSettled(this.#startInOrder(others).values());
    await this.#startWithRequired(member, member.component);
    return member.component.name;
  }

  /** Takes a component out of the app, for later starts too. Its data is kept. */
  remove(name: string): Promise<void> {
    return this.#changes.run(async () => {
      const member = this.#roster.byName(name);
      const { did } = member.component;
      const dependent = this.#roster.app.components.find(({ requires }) => requires.includes(did));
      if (dependent) {
        throw new HostError(
          `${dependent.name} requires ${name}. Remove ${dependent.name} first, or change ${dependent.manifestFile} and restart it.`,
        );
      }
      if (did === this.#roster.app.manifest.did)
        throw new HostError(`${name} is the app itself. It can be stopped, but not removed.`);
      // Fails while the database is away, before a stop and a hook that could not be taken back.
      await this.#roster.data.components.installationOf(did);
      this.#leaving = member;
      try {
        await member.stop();
        await member.runOptionalHook('preUninstall');
        await this.#composition.remove(member.component);
        await this.#dismiss(member);
      } finally {
        this.#leaving = undefined;
      }
    });
  }

  /** The member with this DID. One that another host has added is taken in, but not started. */
  enrol(did: string): Promise<ManagedComponent> {
    return this.#changes.run(async () => {
      const present = this.#roster.byDid(did);
      if (present) return present;
      const newcomers = this.#enrolNewcomers(await this.#composition.resolve());
      const member = this.#roster.byDid(did);
      void Promise.allSettled(this.#startInOrder(newcomers.filter((other) => other !== member)).values());
      if (!member)
        throw new HostError("This machine lacks the component's files. Put them there, and restart this host.");
      return member;
    });
  }

  /** Follows a removal on another host, which has run the hook and stored the change. */
  dismiss(did: string): Promise<void> {
    return this.#changes.run(async () => {
      const member = this.#roster.byDid(did);
      if (member) await this.#dismiss(member);
    });
  }

  /** Brings the running app in line with its manifests, and restarts the components whose files have changed. */
  reload(changedDids: ReadonlySet<string>): Promise<void> {
    return this.#changes.run(async () => {
      const app = await this.#composition.resolve();
      const definitions = new Map(app.components.map((component) => [component.did, component]));
      await Promise.all(
        this.#roster.members
          .filter(({ component }) => !definitions.has(component.did))
          .map((member) => this.#dismiss(member)),
      );

      const kept = this.#roster.members.filter(({ shouldRun }) => shouldRun);
      const starts = this.#startInOrder(this.#enrolNewcomers(app));
      const restarts = kept.map((member) => {
        const component = definitions.get(member.component.did) as Component;
        const isChanged = changedDids.has(component.did) || !isDeepStrictEqual(component, member.component);
        return isChanged ? member.restart(component) : undefined;
      });
      await Promise.allSettled([...starts.values(), ...restarts]);
    });
  }

  /** @param members Each after those that it depends on. */
  #startInOrder(members: ManagedComponent[]): Map<string, Promise<void>> {
    const starts = new Map<string, Promise<void>>();
    for (const member of members) {
      const { did, after } = member.component;
      const earlier = after.filter((other) => starts.has(other));
      if (earlier.length > 0)
        member.waitFor(earlier.map((other) => this.#roster.byDid(other)?.component.name).join(', '));
      const turn = Promise.allSettled(earlier.map((other) => starts.get(other)));
      starts.set(
        did,
        turn.then(() => this.#startIfAble(member)),
      );
    }
    return starts;
  }

  async #startIfAble(member: ManagedComponent): Promise<void> {
    if (this.#isClosing || !member.shouldRun) return;
    const missing = this.#awaitedBy(member);
    if (!missing) return member.start();
    this.#roster.logs.warn(`${member.component.name}: waiting for ${missing.component.name}, which it requires.`);
    member.waitFor(missing.component.name);
    this.#heldBack.add(member);
  }

  #startHeldBack(): void {
    for (const member of this.#heldBack) {
      const isWaiting = member.status === 'waiting';
      if (isWaiting && this.#awaitedBy(member)) continue;
      this.#heldBack.delete(member);
      // A failure is in the log and the status already.
      if (isWaiting) this.#startIfAble(member).catch(() => {});
    }
  }

  async #startWithRequired(member: ManagedComponent, component: Component): Promise<void> {
    if (member === this.#leaving || member !== this.#roster.byDid(component.did))
      throw new HostError(
        `${component.name} is being removed. To bring it back: blockyard component add ${component.name}`,
      );
    const { stopSignal } = member;
    for (const required of this.#missingRequired(component))
      await this.#startWithRequired(required, required.component);
    this.#refuseWhileClosing();
    stopSignal.throwIfAborted();
    await member.start(component);
  }

  #awaitedBy({ component }: ManagedComponent): ManagedComponent | undefined {
    return this.#missingRequired(component).find((other) => other.shouldRun || !this.#leftStopped.has(other));
  }

  #missingRequired({ requires }: Component): ManagedComponent[] {
    return requires.flatMap((did) => this.#roster.byDid(did) ?? []).filter(({ status }) => status !== 'running');
  }

  /** From the manifests as they are now, so that a restart is also how a component is upgraded. */
  async #latestDefinition({ component: current }: ManagedComponent): Promise<Component> {
    const app = await this.#composition.resolve();
    this.#refuseWhileClosing();
    const component = app.components.find(({ did }) => did === current.did);
    if (!component) {
      throw new HostError(
        `The manifests no longer list ${current.name}. List it again, or run: blockyard component remove ${current.name}`,
      );
    }
    this.#refuseTakenMount(component);
    this.#roster.useManifests(app);
    return component;
  }

  #newcomersIn(app: App): Component[] {
    return app.components.filter(({ did }) => !this.#roster.byDid(did));
  }

  #enrolNewcomers(app: App): ManagedComponent[] {
    this.#refuseWhileClosing();
    this.#roster.useManifests(app);
    const members = this.#newcomersIn(app).map((component) => this.#roster.enrol(component));
    this.#roster.publish();
    return members;
  }

  async #dismiss(member: ManagedComponent): Promise<void> {
    await member.stop();
    this.#roster.dismiss(member);
    this.#roster.logs.info(`${member.component.name}: removed`);
  }

  /** The manifests may agree with each other while a component still runs on an older one. */
  #refuseTakenMount({ did, name, mountPoint }: Component): void {
    const holder = this.#roster.app.components.find((other) => other.did !== did && other.mountPoint === mountPoint);
    if (!mountPoint || !holder) return;
    throw new HostError(
      `${name} cannot have ${mountPoint} while ${holder.name} runs there. Restart or remove ${holder.name} first.`,
    );
  }

  #refuseWhileClosing(): void {
    if (this.#isClosing) throw new HostError('The host is shutting down.');
  }
}
