import { codeOf, InputError, messageOf } from '../base/errors';

/** The disk took no more. The user can put that right, though it is no mistake in what they asked for. */
export class NoRoomError extends InputError {}

const NO_ROOM: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'your quota on the disk is used up',
  EFBIG: 'the file has reached the largest size that is allowed here',
};

export const isOutOfRoom = (error: unknown): boolean => Object.hasOwn(NO_ROOM, codeOf(error));

/** Why a write failed, to go in brackets in a message. */
export function causeOf(error: unknown): string {
  return isOutOfRoom(error) ? NO_ROOM[codeOf(error)] : messageOf(error);
}

/** `remedy` is for every cause but a lack of room. */
export function writeError(error: unknown, file: string, remedy: string): InputError {
  const failure = `This file cannot be written (${causeOf(error)})`;
  return isOutOfRoom(error)
    ? new NoRoomError(`${failure}; free some space, or use another disk.`, { file })
    : new InputError(`${failure}; ${remedy}.`, { file });
}
