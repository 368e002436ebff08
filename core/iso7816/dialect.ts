// ISO/IEC 7816-3 for the scenario runner, from either end of the line.
import type { Driving } from '../bench/contact-roles.ts';
import { spacedHex, toHex } from '../hex.ts';
import type { Dialect, Value } from '../scenario/scenario.ts';
import { bytesOf, type ContactFrame, type End, lastEdgeOf, otherEnd } from './frame.ts';
import { describeRate } from './parameters.ts';
import { Session } from './session.ts';

/** εt: how well the apparatus must place an edge (ISO/IEC 10373-3, 4.6.2 and 4.6.3.17). */
export const APPARATUS_CLOCKS = 4;

/** The fields of a template. It has `hex`, or else it is named after an event. */
export type Order = Omit<Driving, 'event' | 'notBefore'> & {
  name: string;
  hex?: string;
  /** From the start of the last character, or the end of an event. At least the guard time. */
  delayEtu?: number;
  spacingEtu?: number;
  /** Whether these are what is being tested, and so must be kept to εt. */
  exactDelay?: boolean;
  exactSpacing?: boolean;
  skewEtu?: number;
  badParity?: number;
  /** The one byte that has it. All, if left out. */
  badParityAt?: number;
  /** How to refuse what comes in answer: every character, or the one at `refuseAt`. */
  refuseTimes?: number;
  refuseAfterEtu?: number;
  refuseLengthEtu?: number;
  refuseAt?: number;
};

function keepsTime(order: Order, frame: ContactFrame, previous: ContactFrame | undefined): boolean {
  const { characters, etu, clockHz } = frame;
  const isNear = (seconds: number, wantedEtu = 0): boolean =>
    Math.abs(seconds - wantedEtu * etu) * clockHz <= APPARATUS_CLOCKS;
  if (characters.length === 0) return true;
  if (order.exactDelay && !(previous && isNear(frame.start - lastEdgeOf(previous), order.delayEtu))) return false;
  const isSkewed = characters.every(({ skewEtu = 0 }) => !order.skewEtu || isNear(skewEtu * etu, order.skewEtu));
  const isSpaced = characters.every(({ start, errorSignal }, index) => {
    const next = characters[index + 1];
    return !order.exactSpacing || errorSignal || !next || isNear(next.start - start, order.spacingEtu);
  });
  return isSkewed && isSpaced;
}

function isAsOrdered(order: Order, frame: ContactFrame, previous: ContactFrame | undefined): boolean {
  const { hex, lowClocks, clockHz } = order;
  if (hex === undefined) {
    const isLowEnough = lowClocks === undefined || Math.abs(frame.lowClocks! - lowClocks) <= APPARATUS_CLOCKS;
    return frame.event === order.name && isLowEnough && (!clockHz || Math.abs(frame.clockHz / clockHz - 1) <= 0.05);
  }
  const sent = toHex(bytesOf(frame));
  if (frame.interrupted) return hex.startsWith(sent) && keepsTime(order, frame, previous);
  const hasBadParity = frame.characters.some(({ badParity }) => badParity);
  return sent === hex && hasBadParity === Boolean(order.badParity) && keepsTime(order, frame, previous);
}

const SHOWN_BYTES = 12;

function describeField(field: string, value: Value | null, atFault: boolean): string | undefined {
  if (value === null) return atFault && field === 'flaw' ? 'no fault' : undefined;
  if (field === 'flaw') return `a fault (${String(value).replace(/\.$/, '')})`;
  if (field === 'ns' || field === 'nr') return `N(${field[1]!.toUpperCase()}) = ${value}`;
  if (field === 'more') return atFault || value ? `M = ${Number(value)}` : undefined;
  if (field === 'error') return `${value === 'none' ? 'no' : value} error`;
  if (!atFault) return undefined;
  if (field === 'hex' || field === 'inf') {
    const hex = String(value);
    return `${field === 'inf' ? 'INF' : 'the bytes'} ${spacedHex(hex.slice(0, 2 * SHOWN_BYTES))}${hex.length > 2 * SHOWN_BYTES ? ' …' : ''}`;
  }
  if (field === 'rate') return describeRate(Number(value));
  return { protocol: `T=${value}`, voltageClass: `class ${value}` }[field];
}

/** `own` is the end that the tester plays. */
export function contactDialect(own: End): Dialect<ContactFrame, Order> {
  return {
    peer: otherEnd(own),
    decoder() {
      const session = new Session();
      return (frame) => session.take(frame);
    },
    encode: (message) => message as Order,
    isOwn: ({ from }) => from === own,
    isAsOrdered,
    describeField,
  };
}
