import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MODELS } from '../../../core/learn/models/registry';
import { STEPS } from '../../../core/learn/steps/registry';

const FOLDER = new URL('../../export/', import.meta.url);

/** The types that no file of the export suite names. That suite needs Python, so this keeps watch without it. */
function absentFrom(isWanted: (file: string) => boolean, declarations) {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith('.ts') && isWanted(file));
  const written = files.map((file) => readFileSync(new URL(file, FOLDER), 'utf8')).join('\n');
  return declarations.map(({ type }) => type).filter((type) => !written.includes(`'${type}'`));
}

test('the scripts that are run in Python cover every step and model', () => {
  expect(absentFrom((file) => !file.includes('onnx'), [...STEPS, ...MODELS])).toEqual(['Custom']);
});

test('the files that are run in ONNX Runtime cover every step', () => {
  expect(absentFrom((file) => file.includes('onnx'), STEPS)).toEqual(['Custom']);
});
