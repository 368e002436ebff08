import type { CardLink } from '../../core/bench/card-roles.ts';
import { toHex } from '../../core/hex.ts';
import type { Slot } from './slot.ts';

/** 256 pieces of 256 bytes make the longest response. */
const MOST_PIECES = 257;

/** On T=0 the host fetches a response in pieces, and repeats a command whose Le was wrong (ISO/IEC 7816-3, 12.2). */
async function completed(slot: Slot, command: string, signal: AbortSignal): Promise<string | undefined> {
  let response = await slot.transmit(command, signal);
  if (response?.length === 4 && response.startsWith('6C') && command.length === 10)
    response = await slot.transmit(command.slice(0, 8) + response.slice(2), signal);
  let data = '';
  const channel = toHex([Number.parseInt(command.slice(0, 2), 16) & 3]);
  for (let pieces = 0; response?.slice(-4, -2) === '61' && pieces < MOST_PIECES; pieces++) {
    data += response.slice(0, -4);
    response = await slot.transmit(`${channel}C00000${response.slice(-2)}`, signal);
  }
  return response && data + response;
}

/** `insertionMs` is how long the reader may take to notice a card that has just been put on it. */
export function cardLinkOn(slot: Slot, insertionMs: number): CardLink {
  let protocol: string | undefined;
  let gone = false;
  return {
    async connect(signal) {
      // A card that another program left powered is reset too.
      if (!slot.isConnected && (await slot.waitFor('inserted', { timeoutMs: insertionMs, signal })))
        await slot.connect(signal);
      const session = await slot.connect(signal);
      protocol = session?.protocol;
      gone = !protocol;
      return { origin: 'instrument', cardPresent: !gone, atr: session?.atr };
    },
    async transmit(command, signal) {
      if (gone) return undefined;
      const response = await (protocol === 'T=0' ? completed(slot, command, signal) : slot.transmit(command, signal));
      gone = response === undefined;
      return response;
    },
  };
}
