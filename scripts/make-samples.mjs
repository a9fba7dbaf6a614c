// Writes the CSV files of samples/. The same seeds give the same files.
import { writeFileSync } from 'node:fs';
import * as path from 'node:path';
import Papa from 'papaparse';
import { ROOT } from './processes.mjs';
import { makeDice } from './samples/dice.mjs';
import { TABLES } from './samples/tables.mjs';

Object.entries(TABLES).forEach(([name, table], index) => {
  const text = Papa.unparse(table(makeDice(index + 1)), { newline: '\n' }).replace(/,-0\.0(?=,)/g, ',0.0');
  writeFileSync(path.join(ROOT, 'samples', `${name}.csv`), `${text}\n`);
});
