import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { PIPELINE_SUFFIX, tableStem } from '../../foundation/base/file-names';
import { pathFrom, readPipelineSource } from '../../experiment/pipeline/source';
import { ignoreMistake } from '../../foundation/base/errors';
import { readPartialPipeline, type PartialPipeline } from './partial-pipeline';

/** A pipeline that trains on the table: the preferred one, else the one of the same name, else any in its folder. */
export function companionOf(table: string, preferred?: string): PartialPipeline | undefined {
  const folder = dirname(table);
  const namesake = tableStem(table) + PIPELINE_SUFFIX;
  const beside = [namesake, ...pipelinesIn(folder)].map((name) => join(folder, name));
  for (const path of preferred === undefined ? beside : [preferred, ...beside]) {
    try {
      const partial = readPartialPipeline(readPipelineSource(path));
      // `relative` ignores letter case where the file system does.
      if (partial.data.path !== undefined && relative(pathFrom(partial.source, partial.data.path), table) === '')
        return partial;
    } catch (error) {
      ignoreMistake(error);
    }
  }
  return undefined;
}

function pipelinesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith(PIPELINE_SUFFIX))
      .sort();
  } catch {
    // Reading the table itself will say what is wrong with the folder.
    return [];
  }
}
