import type { Manifest, SettingDeclaration } from './manifest.ts';

/** The host's own variables start with these. */
export const RESERVED_SETTING = /^(BLOCKLET|COMPONENT|ABTNODE)/;

/** The declarations that count, by name: none with a reserved name, and the last of several. */
export function declaredSettings({ environments }: Manifest): Map<string, SettingDeclaration> {
  return new Map(environments.filter(({ name }) => !RESERVED_SETTING.test(name)).map((one) => [one.name, one]));
}

/**
 * A `validation` as a regular expression, written as `^pattern` or `/pattern/flags`. The Blocklet format gives the
 * field no syntax, and a word like `email` taken for a pattern would refuse good values.
 */
export function patternOf(validation: string): RegExp | undefined {
  const [, pattern = validation, flags] = /^\/(.+)\/([imsu]*)$/s.exec(validation) ?? [];
  if (flags === undefined && !validation.startsWith('^')) return undefined;
  try {
    return new RegExp(pattern, flags);
  } catch {
    return undefined;
  }
}
