import { completeAt, explainAt } from '../../../views/language/assist';
import { diagnose } from '../../../views/language/diagnose';
import { diagramOf } from '../../../views/language/diagram';
import { standingFindings, type PastRun } from '../../../views/language/findings';
import { outlineOf } from '../../../views/language/outline';
import { headReader } from '../../../views/language/sample';
import type { PipelineSource } from '../../../experiment/pipeline/pipeline';
import type { RunRef } from '../../../experiment/record/run';
import type { CallContext } from '../context';

interface AtOffset {
  readonly source: PipelineSource;
  readonly offset: number;
}

/** Each takes the text as the editor has it, saved or not. */
export const LANGUAGE_CALLS = {
  completePipeline: ({ source, offset }: AtOffset, { readTable }: CallContext) =>
    completeAt(source, offset, headReader(readTable)),

  hoverPipeline: ({ source, offset }: AtOffset, { readTable }: CallContext) =>
    explainAt(source, offset, headReader(readTable)),

  async pastRun({ ref }: { ref: RunRef }, context: CallContext): Promise<PastRun> {
    const { source, expandedText, record } = await context.openRun(ref);
    return { text: source.text, expandedText, advice: record.advice };
  },

  async reviewPipeline({ source, run }: { source: PipelineSource; run?: PastRun }, { readTable }: CallContext) {
    return {
      problems: await diagnose(source, headReader(readTable)),
      findings: run ? standingFindings(run, source.text) : [],
    };
  },

  outlinePipeline: (source: PipelineSource, { readTable }: CallContext) => outlineOf(source, headReader(readTable)),

  drawPipeline: (source: PipelineSource, { readTable }: CallContext) => diagramOf(source, headReader(readTable)),
};
