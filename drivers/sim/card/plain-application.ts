import type { PlainDesign } from '../../../core/bench/simulated-device.ts';
import { toHex } from '../../../core/hex.ts';
import type { Application } from './block-layer.ts';

const RECORD = Array.from({ length: 160 }, (_, index) => index);

/** A test application without keys or state. */
export function plainApplication({ longCommand, slowCommand }: PlainDesign): Application {
  return {
    reset: () => undefined,
    process: (command) => ({
      response: Uint8Array.of(...(toHex(command) === longCommand ? RECORD : []), 0x90, 0x00),
      slow: toHex(command) === slowCommand,
    }),
  };
}
