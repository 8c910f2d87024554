/**
 * What `require` gives for an entry that is one function: it can be called, as the default import can, and still has
 * the entry's exports. Node looks for it under the export name `module.exports`.
 */
export function callableModule<Main extends (...args: never[]) => unknown, Named extends object>(
  main: Main,
  named: Named,
): Main & Named & { default: Main } {
  return Object.assign(main.bind(undefined) as Main, named, { default: main });
}
