import { expect, test } from 'vitest';
import { decodePlainData, encodePlainData } from '../../../core/foundation/base/plain-data';

const bytesOf = (value) => Buffer.concat(encodePlainData(value));

test('keeps what JSON would lose', () => {
  const value = {
    numbers: [NaN, Infinity, -Infinity, -0, 1e-320],
    arrays: [
      Uint8Array.of(1, 2, 3),
      Float64Array.of(NaN, 0.1),
      Int32Array.of(5, -6, 7).subarray(1),
      new Float32Array(),
    ],
    lookalike: { $mlpipe: ['number', '1'] },
    named: Object.fromEntries([['__proto__', 1]]),
  };
  const decoded = decodePlainData(Buffer.concat([Buffer.of(0), bytesOf(value)]).subarray(1));
  expect(decoded).toEqual(value);
  expect(Object.keys(decoded.named)).toEqual(['__proto__']);
});

test('refuses bytes that are cut short anywhere, and values that are not plain', () => {
  const bytes = bytesOf({ weights: Float64Array.of(1, 2) });
  for (let length = 0; length < bytes.length; length++)
    expect(() => decodePlainData(bytes.subarray(0, length))).toThrow();
  expect(() => bytesOf({ levels: new Map() })).toThrow('not plain data');
});
