#!/usr/bin/env node
import { version } from '../../../package.json';
import { formatPlace, InputError, messageOf } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { NoRoomError } from '../../foundation/files/write-errors';
import { checkUsage, helpFor, readArguments } from './arguments';
import { EXIT } from './command';
import { COMMANDS } from './commands';
import { outputError, print, shortPath, tell } from './output';

async function main(signal: AbortSignal): Promise<number> {
  const { words, flags, wants } = readArguments(process.argv.slice(2));
  const [name, ...operands] = words;
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (wants === 'version') print(version);
  else if (wants === 'help' || name === undefined || name === 'help') print(...helpFor(command ? [command] : COMMANDS));
  else if (!command) {
    const names = COMMANDS.map((known) => known.name);
    throw new InputError(`There is no command ${quote(name)}; ${suggest(name, names)}`);
  } else {
    checkUsage(command, operands, flags);
    return (await command.run(operands, flags, signal)) ?? EXIT.done;
  }
  return EXIT.done;
}

/** The engine's messages serve the editor too, so they name no flag. */
function withFlagHints(reason: string): string {
  return reason.replace(/(name a|export another) model/, '$& with --model').replace('as the ID', '$& with --id');
}

function report(error: unknown): number {
  if (error instanceof InputError) {
    const { place, reason } = error;
    tell(`${place ? formatPlace({ ...place, file: shortPath(place.file) }) : 'mlpipe'}: ${withFlagHints(reason)}`);
    return error instanceof NoRoomError ? EXIT.fault : EXIT.mistake;
  }
  tell(`mlpipe: ${process.env.MLPIPE_DEBUG && error instanceof Error ? error.stack : messageOf(error)}`);
  return EXIT.fault;
}

// The first signal cancels, which keeps what has finished. A second one ends the process as usual.
const cancellation = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => cancellation.abort());
// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? EXIT.done : report(outputError(error))),
);

void main(cancellation.signal)
  .catch(report)
  .then((status) => (process.exitCode = status));
