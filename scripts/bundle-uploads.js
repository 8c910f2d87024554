// Replaces the module that imports the libraries for uploads with a bundle of them, so that they are never installed.
import { writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { licencesOf } from './licences.js';

const { output } = await build({
  input: 'src/files/uploads/libraries.ts',
  platform: 'node',
  output: {
    file: 'dist/files/uploads/libraries.js',
    codeSplitting: false,
    minify: 'dce-only',
    comments: { legal: true, annotation: false, jsdoc: false },
  },
});
writeFileSync('dist/files/uploads/LICENSES.txt', licencesOf(output));
