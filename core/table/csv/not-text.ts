import { InputError } from '../../foundation/base/errors';

const SIGNATURES = [
  ['PK\x03\x04', 'an Excel workbook or a ZIP archive', 'give a workbook the ending .xlsx, or unpack the archive'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook of the old kind', 'save it as .xlsx'],
  ['\x1f\x8b', 'an archive inside an archive', 'unpack it first'],
  ['PAR1\x15', 'a Parquet file', 'give it the ending .parquet'],
  ['SQLite format 3\0', 'an SQLite database', 'export a table as CSV'],
  ['%PDF-', 'a PDF document', 'export the table as CSV'],
] as const;

const OTHER_TEXT = [
  [/^\s*(<!doctype|<html|<\?xml)/i, 'a web page or XML'],
  [/^\s*(\[\s*)?\{\s*"[^"\n]*"\s*:/, 'JSON'],
] as const;

/** Names the formats that most often hide behind a `.csv` name, from the file's first bytes. */
export function refuseKnownFormats(bytes: Buffer, file: string): void {
  const opening = bytes.toString('latin1', 0, 16);
  for (const [signature, kind, fix] of SIGNATURES) {
    if (opening.startsWith(signature))
      throw new InputError(`This is binary (${kind}), not CSV text; ${fix}.`, { file });
  }
}

/** Looks at the first bytes after decoding, since UTF-16 is full of zeros. */
export function refuseOtherContent(text: Buffer, file: string): void {
  const opening = text.subarray(0, 4096);
  let controls = 0;
  for (const byte of opening) if (byte < 9 || (byte > 13 && byte < 26)) controls++;
  if (controls > 1 && controls > opening.length / 40) {
    throw new InputError('This is a binary file, not CSV text; save the table as CSV, or set data.csv.encoding.', {
      file,
    });
  }
  const kind = OTHER_TEXT.find(([pattern]) => pattern.test(opening.toString('latin1', 0, 200)))?.[1];
  const other = kind === 'JSON' ? ', or with one object on each line as .jsonl' : '';
  if (kind) throw new InputError(`This is ${kind}, not CSV; save or download the table as CSV${other}.`, { file });
}
