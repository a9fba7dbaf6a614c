import * as z from 'zod';
import { inlineJson } from '../../foundation/base/json-text';
import type { ModelDeclaration } from '../../learn/models/model';
import { shapeOf } from '../../experiment/pipeline/params';
import type { StepDefinition } from '../../learn/steps/step';
import { membersParamOf } from '../../experiment/pipeline/members';
import { MEMBERS_PARAM } from '../../learn/models/combiner';

/** An entry of `defaultSnippets`. `bodyText` keeps a model on one line, where `body` would give each number its own. */
export interface Snippet {
  readonly label: string;
  readonly markdownDescription?: string;
  readonly bodyText: string;
}

export const FILE_SNIPPET: Snippet = {
  label: 'New pipeline',
  markdownDescription: 'A table and a target are enough: mlpipe chooses the steps and models until you list your own.',
  bodyText: '{\n\t"version": 1,\n\t"data": { "path": "$1", "target": "$2" }\n}',
};

export const FILTER_SNIPPET: Snippet = {
  label: 'Condition',
  markdownDescription: 'Keeps the rows that meet it.',
  bodyText: '{ "column": "$1", "op": "${2|>,>=,<,<=,==,!=|}", "value": $3 }',
};

export function valueSnippet(value: unknown, markdownDescription?: string): Snippet {
  return { label: inlineJson(value), bodyText: inlineJson(value), markdownDescription };
}

export function modelSnippet({ type, summary, suggestedGrid }: ModelDeclaration): Snippet {
  const param = membersParamOf(type);
  const members = param && { [param]: param === MEMBERS_PARAM ? ['$1', '$2'] : '$1' };
  const bodyText = inlineJson({ type, params: members, grid: suggestedGrid });
  return { label: type, markdownDescription: `${summary}\n\n\`\`\`json\n${bodyText}\n\`\`\``, bodyText };
}

/** Has a tab stop for each parameter that needs a value, and for a leading one that is a choice of words. */
export function stepSnippet(step: StepDefinition): Snippet {
  let stops = 0;
  const columns = step.traits?.wantsNamedColumns ? `, "columns": ["$${++stops}"]` : '';
  const params = Object.entries(shapeOf(step)).flatMap(([name, schema], position) => {
    const rule = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
    if (!schema.safeParse(undefined).success) {
      if (rule.type === 'object') return `"${name}": { "type": "\${${++stops}:RandomForestClassifier}" }`;
      return `"${name}": ${rule.type === 'array' ? `["$${++stops}"]` : `"$${++stops}"`}`;
    }
    const isChoice = position === 0 && rule.type === 'string' && rule.enum;
    return isChoice ? `"${name}": "\${${++stops}|${rule.enum!.join(',')}|}"` : [];
  });
  const bodyText = `{ "type": "${step.type}"${columns}${params.length ? `, "params": { ${params.join(', ')} }` : ''} }`;
  return { label: step.type, markdownDescription: step.summary, bodyText };
}
