import { completeAt, explainAt } from '../../../views/language/assist';
import { diagnose } from '../../../views/language/diagnose';
import { diagramOf } from '../../../views/language/diagram';
import { standingFindings, type PastRun } from '../../../views/language/findings';
import { outlineOf } from '../../../views/language/outline';
import { headReader } from '../../../views/language/sample';
import type { PipelineSource } from '../../../experiment/pipeline/pipeline';
import type { TableContext } from '../context';

interface AtOffset {
  readonly source: PipelineSource;
  readonly offset: number;
}

/** Each takes the text as the editor has it, saved or not. */
export const LANGUAGE_CALLS = {
  completePipeline: ({ source, offset }: AtOffset, { readTable }: TableContext) =>
    completeAt(source, offset, headReader(readTable)),

  hoverPipeline: ({ source, offset }: AtOffset, { readTable }: TableContext) =>
    explainAt(source, offset, headReader(readTable)),

  async reviewPipeline({ source, run }: { source: PipelineSource; run?: PastRun }, { readTable }: TableContext) {
    return {
      problems: await diagnose(source, headReader(readTable)),
      findings: run ? standingFindings(run, source.text) : [],
    };
  },

  outlinePipeline: (source: PipelineSource, { readTable }: TableContext) => outlineOf(source, headReader(readTable)),

  drawPipeline: (source: PipelineSource, { readTable }: TableContext) => diagramOf(source, headReader(readTable)),
};
