import { existsSync } from 'node:fs';
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../../foundation/base/file-names';
import { applyJsonEdits, type JsonEdit } from '../../../foundation/base/json-edits';
import { parseJsonc } from '../../../experiment/pipeline/json-syntax';
import { errorFor } from '../../../experiment/pipeline/mistakes';
import type { PipelineSource } from '../../../experiment/pipeline/pipeline';
import { readPipelineSource } from '../../../experiment/pipeline/source';
import { writeOutput } from '../../../experiment/store/output-file';
import { checkPipeline } from '../../../experiment/training/check';
import { defineTool, knownOptions, pipelineInput, type ToolCall } from '../tool';

/** The steps are tried on this many rows, so that an edit is answered quickly. A run still tries them on all. */
const SAMPLE_ROWS = 5000;

export const checkTool = defineTool({
  name: 'check',
  title: 'Check a pipeline file',
  description: 'Returns a pipeline file’s text and its mistakes, each with its line and often a fix, without training.',
  effect: 'reads',
  input: () => ({ file: pipelineInput() }),
  async call({ file }, call) {
    const source = call.workspace.readPipeline(file);
    return { ...(await verdictOn(source, call)), text: source.text };
  },
});

export const editTool = defineTool({
  name: 'edit',
  title: 'Edit a pipeline file',
  description:
    'Changes or creates a pipeline file, keeping its comments, and checks it. If the result has mistakes, they are returned and nothing is written. The "edits" of a fix in advice can be passed as they are. "describe" gives the format.',
  effect: 'changes',
  input: () => ({
    file: pipelineInput(),
    edits: z
      .array(
        knownOptions({
          op: z
            .enum(['set', 'insert', 'remove', 'rename'])
            .describe('"insert" adds to a list before the index that ends the path; -1 appends.'),
          path: z
            .array(z.union([z.string(), z.int().min(-1)]))
            .min(1)
            .max(20)
            .describe('Such as ["models", 1, "params", "C"].'),
          value: z.unknown().optional().describe('For "set" and "insert".'),
          key: z.string().optional().describe('For "rename".'),
        }),
      )
      .min(1)
      .describe('Applied in order.'),
  }),
  async call({ file, edits }, call) {
    const path = call.workspace.folders.admit(file);
    if (!path.endsWith(PIPELINE_SUFFIX))
      throw new InputError(`Only a ${PIPELINE_SUFFIX} file can be edited.`, { file: path });
    const lacking = edits.find(
      ({ op, value, key }) => op !== 'remove' && (op === 'rename' ? key : value) === undefined,
    );
    if (lacking)
      throw new InputError(`"${lacking.op}" needs a "${lacking.op === 'rename' ? 'key' : 'value'}"; add one.`);
    const before = existsSync(path) ? readPipelineSource(path) : { path, text: '{\n  "version": 1\n}\n' };
    const { problem } = parseJsonc(before.text);
    if (problem) throw errorFor(before, problem);

    const after = call.workspace.admitSource({ path, text: applyJsonEdits(before.text, edits as JsonEdit[]) });
    const verdict = await verdictOn(after, call);
    if (verdict.ok) await writeOutput(path, [], (output) => output.writeFile(after.text));
    return { written: verdict.ok, ...verdict };
  },
});

async function verdictOn(source: PipelineSource, { signal }: ToolCall) {
  const { problems, plan } = await checkPipeline(source, { signal, sampleRows: SAMPLE_ROWS });
  return {
    ok: problems.length === 0,
    problems: problems.map(({ range: { line, column }, setting, message, fix }) => ({
      line,
      column,
      setting,
      message,
      fix,
    })),
    models: plan?.pipeline.models.map(({ name }) => name),
  };
}
