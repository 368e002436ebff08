// The terminal's side of each protocol is a generator of commands. So one piece of code runs on a PC/SC reader,
// inside a frame-level scenario, and again over a stored trace.
import { concatBytes } from '@noble/hashes/utils.js';
import { toHex } from '../hex.ts';
import { type CommandApdu, encodeApdu } from '../iso7816/apdu.ts';
import { MalformedError } from './tlv.ts';

/** Yields command APDUs, and is given each response with its status word. */
export type Conversation<Result> = Generator<Uint8Array, Result, Uint8Array>;

export interface Response {
  data: Uint8Array;
  status: number;
}

/** Sends a command in plain or under secure messaging. */
export type Channel = (command: CommandApdu) => Conversation<Response>;

export const OK = 0x9000;
const MAX_GET_RESPONSES = 256;

/** The chip answered, but not as it must. The two texts complete "expected …, but received …". */
export class ChipError extends Error {
  override name = 'ChipError';
  readonly expected: string;
  readonly received: string;

  constructor(expected: string, received: string) {
    super(`Expected ${expected}, but received ${received}.`);
    this.expected = expected;
    this.received = received;
  }
}

/** The chip did not take the password, which is what a sound chip does with a wrong one. */
export class AccessRefusedError extends Error {
  override name = 'AccessRefusedError';

  constructor(protocol: string, status: number) {
    super(`The chip refused ${protocol} with status ${statusText(status)}. Check that the MRZ is this sample’s.`);
  }
}

export function statusText(status: number): string {
  return toHex([status >> 8, status & 0xff]);
}

export function responseOf(bytes: Uint8Array): Response {
  if (bytes.length < 2) throw new ChipError('a response with a status word', 'one too short for it');
  return { data: bytes.subarray(0, -2), status: (bytes.at(-2)! << 8) | bytes.at(-1)! };
}

export function encodeResponse({ data, status }: Response): Uint8Array {
  return concatBytes(data, Uint8Array.of(status >> 8, status & 0xff));
}

/** Fetches the rest of a response that ends in 61xx. */
export function* plainChannel(command: CommandApdu): Conversation<Response> {
  let response = responseOf(yield encodeApdu(command));
  for (let count = 0; response.status >> 8 === 0x61 && count < MAX_GET_RESPONSES; count++) {
    const rest = responseOf(yield Uint8Array.of(0x00, 0xc0, 0x00, 0x00, response.status & 0xff));
    response = { data: concatBytes(response.data, rest.data), status: rest.status };
  }
  return response;
}

export function dataOf({ data, status }: Response, commandName: string, length = data.length): Uint8Array {
  if (status !== OK) throw new ChipError(`status 9000 to ${commandName}`, statusText(status));
  if (data.length !== length) throw new ChipError(`${length} bytes in answer to ${commandName}`, `${data.length}`);
  return data;
}

/** Parses what the chip sent, and blames the chip where that fails. */
export function wellFormed<Result>(subject: string, parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    throw new ChipError(`a well-formed ${subject}`, `a malformed one: ${error.message}`);
  }
}

export async function converse<Result>(
  conversation: Conversation<Result>,
  transmit: (command: Uint8Array) => Uint8Array | Promise<Uint8Array>,
): Promise<Result> {
  let turn = conversation.next();
  while (!turn.done) turn = conversation.next(await transmit(turn.value));
  return turn.value;
}
