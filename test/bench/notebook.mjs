// Sections that race mlpipe's whole process against one fit in a notebook that has already imported its libraries.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inNode24, runUnsaved } from './commands.mjs';
import { COMPARISON_COLUMNS, comparisonRow } from './comparison.mjs';
import { allHold } from './format.mjs';
import { alternate, measure, median } from './measure.mjs';

const NOTEBOOK = fileURLToPath(new URL('notebook.py', import.meta.url));

/** A step or model, by its place in scikit-learn. */
export const use = (type, params = {}, column = undefined) => ({ type, params, column });

/** The same in a pipeline file. */
function restate({ type, params }) {
  const entries = Object.entries(params).map(([key, value]) => [key, value?.type ? restate(value) : value]);
  return { type: type.split('.').at(-1), params: Object.fromEntries(entries) };
}

async function tableFile(bench, table) {
  const path = join(bench.scratch, `${table.join('-')}.csv`);
  if (!existsSync(path)) await measure(bench.python, [NOTEBOOK, 'table', ...table.map(String), path]);
  return path;
}

async function race(bench, name, { table, peer, ours = {}, target }) {
  const path = await tableFile(bench, table);
  const data = { path, target: 'y', ...(table[0] === 'words' && { types: { x0: 'text' } }) };
  const restated = { steps: peer.slice(0, -1).map(restate), models: [restate(peer.at(-1))] };
  const file = join(bench.scratch, `${name}.mlpipe.json`);
  writeFileSync(file, JSON.stringify({ data, cv: false, ...restated, ...ours }));

  const command = runUnsaved(bench, file);
  const notebook = [bench.python, NOTEBOOK, 'fit', JSON.stringify(peer), path];
  const [own, whole, newer] = await alternate(bench.repeats, [command, notebook, ...inNode24(command)]);
  const runs = whole.runs.map(({ stdout }) => JSON.parse(stdout));
  const theirs = { ...whole, runs, seconds: median(runs.map(({ seconds }) => seconds)) };
  const { accuracy, r2 } = JSON.parse(own.stdout).models.at(-1).test;
  return comparisonRow(`\`${name}\``, own, theirs, { target, newer, scores: [accuracy ?? r2, runs[0].score] });
}

/**
 * Each workload has a `table` (the kind, rows and columns that notebook.py makes), the `peer`'s steps and model, and a
 * `target` ratio if it has one. `ours` replaces parts of the pipeline file that say the same in other words.
 */
export function notebookSection(name, workloads) {
  return {
    name,
    parts: Object.keys(workloads),
    async run(bench, parts) {
      const rows = [];
      for (const part of parts) {
        bench.log(part);
        rows.push(await race(bench, part, workloads[part]));
      }
      return { columns: COMPARISON_COLUMNS, rows, holds: allHold(rows) };
    },
  };
}
