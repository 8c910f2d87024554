import { explain } from './explain.ts';

try {
  // Loaded here, because a module that reads a limit throws as it loads if the value is bad.
  const { createProgram } = await import('./program.ts');
  await createProgram().parseAsync();
} catch (error) {
  process.stderr.write(`error: ${explain(error)}\n`);
  process.exitCode = 1;
}
