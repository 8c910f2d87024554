import type { App, Component, Mode } from '../../manifest/app.ts';
import { ManifestError } from '../../manifest/problem.ts';
import type { AppState, StateObserver } from '../app-state.ts';
import type { HostData } from '../data/host-data.ts';
import type { AppLogs } from '../logs/app-logs.ts';
import type { AppSettings } from './app-settings.ts';
import type { ComponentContext, SupervisorLimits } from './context.ts';
import { componentEnvironment, type HostLinks } from './environment.ts';
import { getComponent } from './find-component.ts';
import { ManagedComponent } from './managed-component.ts';
import { RegistryWriter } from './registry-writer.ts';
import { appStateOf } from './snapshot.ts';

export interface RosterOptions {
  data: HostData;
  logs: AppLogs;
  settings: AppSettings;
  mode: Mode;
  limits: SupervisorLimits;
  appUrl: string;
  links: HostLinks;
  /** Absent when a command works on the data while no host runs. */
  ports?: { gateway: StateObserver; service: StateObserver };
}

/** The components that the host has now, and the telling of their state to all who follow it. */
export class Roster implements ComponentContext {
  readonly data: HostData;
  readonly logs: AppLogs;
  readonly mode: Mode;
  readonly limits: SupervisorLimits;
  readonly settings: AppSettings;
  /** Called after every change. */
  onChange: () => void = () => {};
  readonly #options: RosterOptions;
  readonly #registry: RegistryWriter;
  readonly #members = new Map<string, ManagedComponent>();
  /** The manifests as they were last read. A component keeps its own definition until it is restarted. */
  #latest: App;
  #app: App;

  constructor(app: App, options: RosterOptions) {
    this.data = options.data;
    this.logs = options.logs;
    this.mode = options.mode;
    this.limits = options.limits;
    this.settings = options.settings;
    this.#options = options;
    this.#registry = new RegistryWriter(options.data, options.logs);
    this.#latest = app;
    this.#app = app;
    const { keys } = options.data;
    this.logs.redactor.add([keys.app.key.hex, keys.access.key.hex, keys.sessionSecret]);
    for (const component of app.components) this.enrol(component);
  }

  get members(): ManagedComponent[] {
    return [...this.#members.values()];
  }

  /** The app as it runs. The object stays the same for as long as the definitions do. */
  get app(): App {
    const components = this.members.map(({ component }) => component);
    const known = this.#app.components;
    const isSame = this.#app.manifest === this.#latest.manifest && components.length === known.length;
    if (!isSame || components.some((component, index) => component !== known[index]))
      this.#app = { ...this.#latest, components };
    return this.#app;
  }

  get state(): AppState {
    const { app } = this;
    const components = this.members.map(({ component, status, port, startedAt, shouldRun, reason }) => {
      const { settings, publicSettings } = this.settings.of(app, component.did);
      return { component, status, port, startedAt, shouldRun, reason, settings, publicSettings };
    });
    return appStateOf(app, components, this.data.keys, this.#options.appUrl);
  }

  byDid(did: string): ManagedComponent | undefined {
    return this.#members.get(did);
  }

  byName(name: string): ManagedComponent {
    return this.#members.get(getComponent(this.app.components, name).did) as ManagedComponent;
  }

  useManifests(app: App): void {
    this.#latest = app;
  }

  enrol(component: Component): ManagedComponent {
    const { keys } = this.data;
    const member = new ManagedComponent(this, component);
    this.#members.set(component.did, member);
    this.logs.redactor.add([keys.apiKeyOf(component.did), keys.encryptionKeyOf(component.did)]);
    return member;
  }

  dismiss(member: ManagedComponent): void {
    this.#members.delete(member.component.did);
    this.publish();
  }

  variablesOf(component: Component, overrides: Record<string, string> = {}): Record<string, string> {
    const { settings } = this.settings.of(this.#appWith(component), component.did);
    const source = { state: this.state, data: this.data, mode: this.mode, links: this.#options.links };
    return componentEnvironment(component, { ...settings, ...overrides }, source);
  }

  checkSettings(...components: Component[]): void {
    const problems = components.flatMap(
      (component) => this.settings.of(this.#appWith(component), component.did).problems,
    );
    if (problems.length > 0) throw new ManifestError(problems);
  }

  publish(): void {
    const { ports } = this.#options;
    if (!ports) return;
    const { state } = this;
    this.#registry.write(state);
    ports.gateway.update(state);
    ports.service.update(state);
    this.onChange();
  }

  async release(port: number): Promise<void> {
    await this.#options.ports?.gateway.release(port);
  }

  async handOver(port: number): Promise<void> {
    await Promise.all([this.release(port), this.#options.ports?.service.release(port)]);
  }

  #appWith(component: Component): App {
    const { app } = this;
    if (app.components.includes(component)) return app;
    return { ...app, components: app.components.map((other) => (other.did === component.did ? component : other)) };
  }
}
