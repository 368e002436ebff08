import type { Character } from './character.ts';

export type End = 'reader' | 'card';

export function otherEnd(end: End): End {
  return end === 'card' ? 'reader' : 'card';
}

export const CONTACT_EVENTS = ['cold reset', 'warm reset', 'clock change', 'clock stop', 'deactivation'] as const;

/** What the reader does with VCC, RST and CLK. A reset ends as RST rises. */
export interface ContactEvent {
  event: (typeof CONTACT_EVENTS)[number];
  /** Seconds. */
  start: number;
  end: number;
  /** From then on. */
  clockHz: number;
  vccVolts?: number;
  /** Of a reset: the cycles of CLK for which RST was low. */
  lowClocks?: number;
}

/** The characters that one end sent as a unit (an ATR, a header, a block), or else an event. */
export interface ContactFrame extends Partial<ContactEvent> {
  start: number;
  end: number;
  from: End;
  clockHz: number;
  /** Seconds. */
  etu: number;
  /** Refused ones too. */
  characters: Character[];
  /** The tester had more to send, but the other end broke in or kept refusing. */
  interrupted?: boolean;
  /** An event that a recording shows only by what follows from it on I/O. */
  inferred?: boolean;
}

/** What the receiver took. */
export function bytesOf({ characters }: Pick<ContactFrame, 'characters'>): Uint8Array {
  return Uint8Array.from(characters.filter(({ errorSignal }) => !errorSignal).map(({ byte }) => byte));
}

/** Where the delay to the next character counts from. */
export function lastEdgeOf({ characters, end }: ContactFrame): number {
  return characters.at(-1)?.start ?? end;
}
