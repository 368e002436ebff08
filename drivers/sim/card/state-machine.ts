// What the state machines of Types A and B have in common.
import type { BitRates, CardParameters } from '../../../core/iso14443/parameters.ts';
import type { Random } from '../../../core/random.ts';
import type { Application } from './block-layer.ts';
import type { CardModel } from './card-model.ts';

export interface Chip {
  model: CardModel;
  parameters: CardParameters;
  application: Application;
  random: Random;
}

export interface Heard {
  bytes: Uint8Array;
  lastByteBits: number;
  parityOk: boolean;
  /** Without the CRC. Undefined unless CRC and parity hold. */
  body?: Uint8Array;
}

export interface Reply {
  bytes: Uint8Array;
  /** Seconds of work before it. */
  after?: number;
}

/** Lives from one return of the field to the next loss of it. */
export interface StateMachine {
  readonly rates: BitRates;
  receive(heard: Heard): Reply | undefined;
}

export const BLOCK_WORK = 400e-6;

/** The block in a frame, for a chip that may not check its CRC. */
export function blockIn({ body, bytes }: Heard, model: CardModel): Uint8Array | undefined {
  return body ?? (model['ignores-crc'] ? bytes.subarray(0, -2) : undefined);
}
