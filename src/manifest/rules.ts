// The rules between fields, as far as one manifest alone can break them.
import { declaredSettings, patternOf, RESERVED_SETTING } from './declared-settings.ts';
import { checkEvents } from './event-rules.ts';
import type { Manifest, Source } from './manifest.ts';
import { mountPointFault } from './mount-point.ts';
import { isUsableName, NAME_CURE } from './names.ts';
import { type Findings, type Origin, problemAt } from './problem.ts';

const INTERFACE_TYPES = ['web', 'service', 'wellknown', 'docker'];

export function checkRules(manifest: Manifest, origin: Origin, findings: Findings): void {
  for (const check of [checkMain, checkEntries, checkInterfaces, checkSettings, checkEvents]) {
    check(manifest, origin, findings);
  }
}

function checkMain({ group, main, engine, docker }: Manifest, origin: Origin, findings: Findings): void {
  const engines = [engine ?? []].flat();
  if (group === 'dapp' && !main && !docker && !engines.some(({ source }) => source)) {
    const cure = 'Add the file to run, such as "main: index.js", or remove "group: dapp".';
    findings.errors.push({
      ...problemAt(origin, 'group', 'A dapp needs "main", which is missing.', cure),
      field: 'main',
    });
  }
  for (const [index, { interpreter, source }] of engines.entries()) {
    const field = Array.isArray(engine) ? `engine[${index}].source` : 'engine.source';
    if (interpreter !== 'blocklet' && typeof source === 'object') {
      findings.error(origin, field, `${interpreter} runs a file.`, 'Give its path, or use "interpreter: blocklet".');
    } else if (interpreter === 'blocklet' && !source) {
      findings.error(origin, field, 'This field is missing.', 'Name the component that answers for this one.');
    } else if (typeof source === 'object') {
      checkSource(source, field, origin, findings);
    }
  }
}

function checkEntries({ components }: Manifest, origin: Origin, findings: Findings): void {
  for (const [index, { name, source, mountPoint }] of components.entries()) {
    const field = `components[${index}]`;
    checkSource(source, `${field}.source`, origin, findings);
    if (name && !isUsableName(name)) {
      findings.error(origin, `${field}.name`, `${JSON.stringify(name)} cannot be a name.`, NAME_CURE);
    }
    const fault = mountPoint && mountPointFault(mountPoint);
    if (fault) findings.error(origin, `${field}.mountPoint`, ...fault);
  }
}

function checkSource(source: Source, field: string, origin: Origin, findings: Findings): void {
  const kinds = [source.path, source.package, source.builtin, source.url ?? source.name].filter(Boolean);
  if (kinds.length !== 1) {
    const message = kinds.length === 0 ? 'This does not say where the component is.' : 'This names several places.';
    findings.error(origin, field, message, 'Give one of path, package, builtin, url, or store with name.');
  }
  for (const key of ['package', 'builtin', 'name'] as const) {
    const name = source[key];
    if (name && !isUsableName(name)) {
      findings.error(origin, `${field}.${key}`, `${JSON.stringify(name)} is not a name.`, 'For a folder, use "path".');
    }
  }
}

function checkInterfaces({ interfaces }: Manifest, origin: Origin, findings: Findings): void {
  const firstWeb = interfaces.findIndex(({ type }) => type === 'web');
  for (const [index, { type, services = [] }] of interfaces.entries()) {
    const field = `interfaces[${index}]`;
    if (!INTERFACE_TYPES.includes(type)) {
      const cure = `Use one of ${INTERFACE_TYPES.join(', ')}.`;
      findings.warn(origin, `${field}.type`, `The type "${type}" is unknown, so this gets no requests.`, cure);
    }
    if (type === 'web' && index > firstWeb) {
      findings.warn(origin, field, 'Only the first web interface is served.', 'Remove this one.');
    }
    for (const [at, { name }] of services.entries()) {
      if (name === 'auth') continue;
      const message = `The service "${name}" is unknown, and is ignored.`;
      findings.warn(origin, `${field}.services[${at}].name`, message, 'The only service is "auth".');
    }
  }
}

function checkSettings(manifest: Manifest, origin: Origin, findings: Findings): void {
  const declared = declaredSettings(manifest);
  for (const [index, setting] of manifest.environments.entries()) {
    const warn = (key: string, message: string, cure: string): void =>
      findings.warn(origin, `environments[${index}].${key}`, message, cure);
    const reserved = RESERVED_SETTING.exec(setting.name)?.[0];
    if (reserved) {
      warn('name', `Names that start with ${reserved} belong to the host, so this is ignored.`, 'Rename the setting.');
    } else if (declared.get(setting.name) !== setting) {
      warn('name', `${setting.name} is declared again below, and the last one counts.`, 'Remove one of them.');
    }
    if (setting.secure && setting.default) {
      warn('default', 'A default is no secret: anyone with this file has it.', 'Use `blockyard config set` instead.');
    }
    if (setting.validation && !patternOf(setting.validation)) {
      warn('validation', 'This is not checked: only ^pattern and /pattern/ are.', 'Write one like "^[0-9]+$".');
    }
  }
}
