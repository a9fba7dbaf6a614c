import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { cachingReader } from '../../../core/hosts/engine/table-cache';
import { headReader } from '../../../core/views/language/sample';

/** 60 rows: `age` is missing in every tenth, `cabin` has 3 decks and 2 sides, and a third of `left` is "yes". */
export const PEOPLE = [
  'id,age,city,cabin,joined,__proto__,left',
  ...Array.from({ length: 60 }, (_, i) =>
    [
      `p${i}`,
      i % 10 ? 20 + i : '',
      ['Oslo', 'Rome', 'Lima', 'Oslo'][i % 4],
      `${'ABC'[i % 3]}/${'PS'[i % 2]}`,
      `2020-0${(i % 9) + 1}-15`,
      i % 7,
      i % 3 ? 'no' : 'yes',
    ].join(),
  ),
].join('\n');

export const DATA = '"data": { "path": "people.csv", "target": "left", "id": "id" }';

/** A throw-away folder that holds people.csv. */
export function project() {
  const folder = mkdtempSync(join(tmpdir(), 'mlpipe-language-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  write('people.csv', PEOPLE);
  const readTable = cachingReader();
  const source = (content) => ({
    path: join(folder, 'p.mlpipe.json'),
    text: typeof content === 'string' ? content : JSON.stringify(content, null, 2),
  });
  return { folder, write, source, readTable, read: headReader(readTable) };
}
