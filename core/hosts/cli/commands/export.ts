import { resolve } from 'node:path';
import { InputError } from '../../../foundation/base/errors';
import { quote, suggest } from '../../../foundation/base/text';
import { EXPORT_FORMATS, exportRun } from '../../../views/export/export-run';
import { findRun } from '../../../experiment/store/find';
import { openRun } from '../../../experiment/store/open';
import { requireFlag, type Command } from '../command';
import { printJson, tell } from '../output';

export const exportCommand: Command = {
  name: 'export',
  operands: 'RUN',
  summary: 'Write a run as a Python script, an HTML report or an ONNX model',
  flags: ['to', 'out', 'model'],
  async run([id], flags) {
    const asked = requireFlag(flags, 'to');
    const to = EXPORT_FORMATS.find((format) => format === asked);
    if (!to) throw new InputError(`There is no format ${quote(asked)}; ${suggest(asked, EXPORT_FORMATS)}`);
    const out = requireFlag(flags, 'out');
    const run = await openRun(await findRun(id, flags));
    for (const warning of await exportRun(run, to, out, flags.model)) tell(`Warning: ${warning}`);
    if (flags.json) printJson({ id: run.record.id, to, out: resolve(out) });
    else tell(`Wrote ${out}`);
  },
};
