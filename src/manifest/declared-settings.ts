import type { Manifest, SettingDeclaration } from './manifest.ts';

/** The host's own variables start with these. */
export const RESERVED_SETTING = /^(BLOCKLET|COMPONENT|ABTNODE)/;

/** The declarations that count, by name: none with a reserved name, and the last of several. */
export function declaredSettings({ environments }: Manifest): Map<string, SettingDeclaration> {
  return new Map(environments.filter(({ name }) => !RESERVED_SETTING.test(name)).map((one) => [one.name, one]));
}

/** A `validation` as a regular expression, written bare or as `/pattern/flags`. Undefined if it is not one. */
export function patternOf(validation: string): RegExp | undefined {
  const [, pattern = validation, flags] = /^\/(.+)\/([imsu]*)$/s.exec(validation) ?? [];
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}
