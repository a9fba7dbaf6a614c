import { formatPlace } from '../../../foundation/base/errors';
import { countOf } from '../../../foundation/base/text';
import { checkPipeline } from '../../../experiment/training/check';
import { countFits } from '../../../experiment/pipeline/candidates';
import { readPipelineSource } from '../../../experiment/pipeline/source';
import { EXIT, type Command } from '../command';
import { print, printJson, tell } from '../output';

export const checkCommand: Command = {
  name: 'check',
  operands: 'FILE',
  summary: 'Validate a pipeline file without training',
  flags: [],
  async run([file], flags, signal) {
    const { problems, plan } = await checkPipeline(readPipelineSource(file), { signal });
    const found = problems.map(({ range: { line, column }, message }) => ({ file, line, column, message }));
    for (const problem of found) tell(`${formatPlace(problem)}: ${problem.message}`);
    if (flags.json) printJson({ ok: found.length === 0, problems: found });
    else if (plan && found.length === 0) {
      const { models, cv } = plan.pipeline;
      const fits = models.reduce((total, model) => total + countFits(model, cv), 0);
      print(`${file} is valid: ${countOf(models.length, 'model')}, ${countOf(fits, 'fit')}.`);
    }
    return found.length ? EXIT.mistake : EXIT.done;
  },
};
