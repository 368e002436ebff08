// The commands and responses that some frames carry.
import type { FollowedFrame } from './rules.ts';

export interface Exchange {
  start: number;
  end: number;
  /** Hexadecimal. In T=0, the header and any data from the reader, without procedure bytes. */
  command: string;
  /** Data and status. Absent where the card did not finish. */
  response?: string;
}

/** T=0 gives its TPDUs, and T=1 its APDUs, with chains joined and repeated blocks left out. */
export function exchangesIn(frames: readonly FollowedFrame[]): Exchange[] {
  const exchanges: Exchange[] = [];
  let open: Exchange | undefined;
  let response = '';
  let isChained = false;
  let lastNs: Record<string, unknown> = {};
  for (const { message, from, start, end, event } of frames) {
    const { name, ns, more } = message;
    if (event?.endsWith('reset') || name === 'ATR' || name === 'S(RESYNCH response)') lastNs = {};
    if (name === 'ATR' || name === 'S(RESYNCH response)' || name === 'S(ABORT response)')
      [open, isChained] = [undefined, false];
    if (!['header', 'data', 'status', 'I-block'].includes(name) || (name === 'I-block' && lastNs[from] === ns))
      continue;
    lastNs[from] = ns;
    const hex = String(message.inf ?? message.hex);
    if (from === 'reader' && name !== 'data' && !isChained) {
      open = { start, end, command: '' };
      response = '';
      exchanges.push(open);
    }
    if (!open) continue;
    open.end = end;
    if (from === 'reader') {
      open.command += hex;
      isChained = more === true;
    } else {
      response += hex;
      if (name === 'status' || more === false) open.response = response;
    }
  }
  return exchanges;
}
