// The extension imports this, so it reads the text and needs no schema.
import { dirname, isAbsolute, relative, sep } from 'node:path';
import type { JsonPath } from '../../foundation/base/errors';
import type { JsonEdit } from '../../foundation/base/json-edits';
import { resolveWritten } from '../../foundation/base/written-path';
import type { PipelineSource } from './pipeline';
import { valueInText } from './rebase-fix';

/** A table or a module that a pipeline file names. */
export interface NamedFile {
  readonly kind: 'table' | 'module';
  readonly setting: JsonPath;
  readonly written: string;
  readonly path: string;
}

interface WithSteps {
  readonly steps?: readonly ({ readonly params?: { readonly module?: unknown } } | null)[];
}

type Loose = WithSteps &
  Partial<Record<'data' | 'split', { readonly path?: unknown }>> & { models?: (WithSteps | null)[] };

const listOf = <Item>(list: readonly Item[] | undefined): readonly Item[] =>
  Array.isArray(list) ? (list as Item[]) : [];

/** The text may be half edited. */
export function namedFiles({ path, text }: PipelineSource): NamedFile[] {
  const file = valueInText(text, []) as Loose | undefined;
  const named = (kind: NamedFile['kind'], setting: JsonPath, written: unknown): NamedFile[] =>
    typeof written === 'string' && written
      ? [{ kind, setting, written, path: resolveWritten(dirname(path), written) }]
      : [];
  const modulesOf = (holder: WithSteps | null | undefined, setting: JsonPath): NamedFile[] =>
    listOf(holder?.steps).flatMap((step, at) =>
      named('module', [...setting, 'steps', at, 'params', 'module'], step?.params?.module),
    );
  return [
    ...named('table', ['data', 'path'], file?.data?.path),
    ...named('table', ['split', 'path'], file?.split?.path),
    ...modulesOf(file, []),
    ...listOf(file?.models).flatMap((model, at) => modulesOf(model, ['models', at])),
  ];
}

/** The edit by which the pipeline file at `pipelinePath` names `path` instead. A path that was absolute stays so. */
export function pointAt({ setting, written }: NamedFile, pipelinePath: string, path: string): JsonEdit {
  const value = isAbsolute(written) ? path : relative(dirname(pipelinePath), path).replaceAll(sep, '/');
  return { op: 'set', path: setting, value };
}
