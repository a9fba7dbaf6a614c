import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { quote, suggest } from '../../../foundation/base/text';
import { hasNoEffect, shapeOf } from '../../../experiment/pipeline/params';
import { pipelineSchema } from '../../../experiment/pipeline/schema';
import { MODELS } from '../../../learn/models/registry';
import { STEPS } from '../../../learn/steps/registry';
import { defineTool } from '../tool';

export const describeTool = defineTool({
  name: 'describe',
  title: 'Describe the pipeline format',
  description:
    'With no name, lists the keys of a pipeline file and every step and model. With a name, gives the schema of that key, or the parameters of that step or model. Names and defaults are scikit-learn’s.',
  effect: 'reads',
  input: () => ({ name: z.string().optional().describe('Such as "split", "models", "PCA" or "SVC".') }),
  async call({ name }) {
    const keys = new Map<string, z.ZodType>(Object.entries(pipelineSchema.shape));
    const declared = [...STEPS, ...MODELS];
    if (name === undefined) {
      const typesFor = (task: string) => MODELS.filter((model) => model.task === task).map(({ type }) => type);
      return {
        keys: Object.fromEntries([...keys].map(([key, schema]) => [key, schema.description])),
        steps: STEPS.map(({ type }) => type),
        classifiers: typesFor('classification'),
        regressors: typesFor('regression'),
      };
    }
    const key = keys.get(name);
    if (key) return { schema: schemaOf(key) };
    const found = declared.find(({ type }) => type === name);
    if (!found) {
      const names = [...keys.keys(), ...declared.map(({ type }) => type)];
      throw new InputError(`Nothing is named ${quote(name)}; ${suggest(name, names)}`);
    }
    const effective = Object.entries(shapeOf(found)).filter(([, schema]) => !hasNoEffect(schema.description));
    return { summary: found.summary, params: schemaOf(z.object(Object.fromEntries(effective))).properties };
  },
});

function schemaOf(schema: z.ZodType) {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ jsonSchema }) {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return rest;
}
