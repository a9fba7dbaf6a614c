import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import { quote } from '../../foundation/base/text';
import type { Mistake } from './pipeline';

/** A mistake whose fix is to remove the setting. */
export function removable(setting: JsonPath, message: string): Mistake {
  const title = `Remove ${typeof setting.at(-1) === 'string' ? quote(String(setting.at(-1))) : 'it'}`;
  return { setting, message, inKey: true, fix: { title, edits: [{ op: 'remove', path: setting }] } };
}

export function changeTo(setting: JsonPath, value: string): Fix {
  return { title: `Change to ${quote(value)}`, edits: [{ op: 'set', path: setting, value }] };
}

export const TURN_CV_ON: Fix = { title: 'Turn cross-validation on', edits: [{ op: 'remove', path: ['cv'] }] };
