import { fstatSync, writeFileSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { writeError } from '../../foundation/files/write-errors';

const WIDEST_CELL = 60;

/** A label from a user's file must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function isOutputAFile(): boolean {
  try {
    return fstatSync(process.stdout.fd).isFile();
  } catch {
    // Windows' Node cannot describe every pipe.
    return false;
  }
}

/** `done` hears when standard output has taken the text. */
export function writeOut(text: string | Uint8Array, done?: () => void): void {
  if (!isOutputAFile()) return void process.stdout.write(text, done);
  try {
    // Node's own stream takes no notice when a file accepts only part of a write.
    writeFileSync(process.stdout.fd, text);
  } catch (error) {
    throw outputError(error);
  }
  done?.();
}

export const outputError = (error: unknown): Error => writeError(error, 'standard output', 'send it elsewhere');

export function print(...lines: string[]): void {
  writeOut(`${printable(lines.join('\n'))}\n`);
}

export function printJson(value: unknown): void {
  writeOut(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress and errors, which stay out of standard output. */
export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

/** From the current folder, for a file in or below it. */
export function shortPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near && !near.startsWith('..') && !isAbsolute(near) ? near : path;
}

/** Aligns rows under the first. Columns of numbers go to the right; one with no values is left out. */
export function formatTable(rows: readonly (readonly string[])[], widest = WIDEST_CELL): string[] {
  const clip = (cell: string): string => (cell.length > widest ? `${cell.slice(0, widest - 1)}…` : cell);
  const cells = rows.map((row) => row.map((cell) => clip(printable(cell).replaceAll('\n', ' '))));
  const columns = cells[0].flatMap((_, index) => {
    const values = cells.map((row) => row[index] ?? '');
    if (cells.length > 1 && values.slice(1).every((value) => value === '')) return [];
    const isNumeric = values.slice(1).every((value) => /^([-+−]?\d[\d.,e+%± -]*|–|)$/.test(value));
    const width = values.reduce((longest, value) => Math.max(longest, value.length), 0);
    return [values.map((value) => (isNumeric ? value.padStart(width) : value.padEnd(width)))];
  });
  return cells.map((_, row) =>
    columns
      .map((column) => column[row])
      .join('  ')
      .trimEnd(),
  );
}

export function wrap(text: string, indent = '', width = 100): string[] {
  const lines = [''];
  for (const word of text.split(' ')) {
    const last = lines.at(-1)!;
    if (last && indent.length + last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines.map((line) => indent + line);
}
