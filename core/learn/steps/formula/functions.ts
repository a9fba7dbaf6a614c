import { countOf, quote, suggest } from '../../../foundation/base/text';
import { FormulaError, type Syntax } from './parse';

const HELP: readonly (readonly [signature: string, help: string])[] = [
  ['if(condition, then, otherwise)', 'One value where the condition holds, and another where it does not.'],
  ['isna(x)', '1 where x is missing, otherwise 0.'],
  ['fillna(x, value)', 'x, or the value where x is missing.'],
  ['abs(x)', 'x without its sign.'],
  ['sqrt(x)', 'The square root.'],
  ['exp(x)', 'e to the power of x.'],
  ['log(x)', 'The natural logarithm.'],
  ['log2(x)', 'The logarithm to base 2.'],
  ['log10(x)', 'The logarithm to base 10.'],
  ['log1p(x)', 'The natural logarithm of 1 + x.'],
  ['sin(x)', 'The sine of x radians.'],
  ['cos(x)', 'The cosine of x radians.'],
  ['pi()', '3.14159…'],
  ['floor(x)', 'The whole number at or below x.'],
  ['ceil(x)', 'The whole number at or above x.'],
  ['round(x, digits?)', 'The nearest number with that many decimals; a half goes to the even one.'],
  ['min(a, b, …)', 'The smallest, in each row.'],
  ['max(a, b, …)', 'The largest, in each row.'],
  ['clip(x, low, high)', 'x, held between two limits.'],
  ['len(text)', 'The number of characters.'],
  ['lower(text)', 'The text in small letters.'],
  ['upper(text)', 'The text in capitals.'],
  ['contains(text, "part")', '1 where the text holds that part, otherwise 0.'],
  ['startswith(text, "part")', '1 where the text starts with that part, otherwise 0.'],
  ['endswith(text, "part")', '1 where the text ends with that part, otherwise 0.'],
  ['date("2020-01-31")', 'That day. One date less another is a number of days.'],
];

export const FORMULA_HELP = HELP.map(([signature, help]) => ({ name: signature.split('(')[0], signature, help }));

const OTHER_NAMES: Record<string, string> = {
  ln: 'log',
  where: 'if',
  ifelse: 'if',
  coalesce: 'fillna',
  isnull: 'isna',
  length: 'len',
};
const isOperator = (name: string) => /^([-+*/%<>=!]+|and|or|not|in)$/.test(name);

/** Throws for an unknown function, or one with the wrong number of arguments. */
export function checkCalls(node: Syntax): void {
  if (!('args' in node)) return;
  if (node.kind === 'call' && !isOperator(node.name)) {
    const { name, args, start } = node;
    const signature = FORMULA_HELP.find((entry) => entry.name === name)?.signature;
    if (signature === undefined) {
      const meant = Object.hasOwn(OTHER_NAMES, name) ? OTHER_NAMES[name] : name;
      const known = FORMULA_HELP.map((entry) => entry.name);
      throw new FormulaError(`There is no function ${quote(name)}; ${suggest(meant, known)}`, {
        start,
        end: start + name.length,
      });
    }
    const listed = signature
      .slice(name.length + 1, -1)
      .split(', ')
      .filter(Boolean);
    const least = listed.filter((argument) => !/[?…]$/.test(argument)).length;
    if (args.length < least || (args.length > listed.length && !signature.includes('…')))
      throw new FormulaError(`${name} is given ${countOf(args.length, 'value')}; write it as ${signature}.`, node);
  }
  node.args.forEach(checkCalls);
}
