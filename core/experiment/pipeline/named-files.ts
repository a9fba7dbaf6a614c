// The extension imports this, so it reads the text and needs no schema.
import { dirname, isAbsolute, relative, sep } from 'node:path';
import type { JsonPath } from '../../foundation/base/errors';
import type { JsonEdit } from '../../foundation/base/json-edits';
import { resolveWritten } from '../../foundation/base/written-path';
import { valueInText, listOf, valueAt } from '../../foundation/base/json-values';
import type { PipelineSource } from './pipeline';

/** A table or a module that a pipeline file names. */
export interface NamedFile {
  readonly kind: 'table' | 'module';
  readonly setting: JsonPath;
  readonly written: string;
  readonly path: string;
}

/** The text may be half edited. */
export function namedFiles({ path, text }: PipelineSource): NamedFile[] {
  const file = valueInText(text);
  const named = (kind: NamedFile['kind'], setting: JsonPath): NamedFile[] => {
    const written = valueAt(file, setting);
    if (typeof written !== 'string' || !written) return [];
    return [{ kind, setting, written, path: resolveWritten(dirname(path), written) }];
  };
  const itemsOf = (list: JsonPath): JsonPath[] => listOf(valueAt(file, list)).map((_, at) => [...list, at]);
  const steps = [[], ...itemsOf(['models'])].flatMap((holder) => itemsOf([...holder, 'steps']));
  return [
    ...['data', 'split'].flatMap((section) => named('table', [section, 'path'])),
    ...steps.flatMap((step) => named('module', [...step, 'params', 'module'])),
  ];
}

/** The edit by which the pipeline file at `pipelinePath` names `path` instead. A path that was absolute stays so. */
export function pointAt({ setting, written }: NamedFile, pipelinePath: string, path: string): JsonEdit {
  const value = isAbsolute(written) ? path : relative(dirname(pipelinePath), path).replaceAll(sep, '/');
  return { op: 'set', path: setting, value };
}
