// Which frame of ISO/IEC 14443-3, or of the activation in 14443-4, some bytes are.
import { toHex } from '../hex.ts';
import type { CardType } from './constants.ts';
import { explainCard, explainRates, frameSizeOf } from './parameters.ts';
import * as a from './type-a.ts';
import * as b from './type-b.ts';

export interface Recognised {
  name: string;
  explanation?: string;
  /** Short frames and the anticollision frames of Type A have no CRC. */
  withoutCrc?: true;
}

const UID_SIZES = ['single-size UID', 'double-size UID', 'triple-size UID', 'UID size RFU'];

function commandA(bytes: Uint8Array): Recognised | undefined {
  const [first = 0, second = 0] = bytes;
  if (bytes.length === 1) {
    if (first === a.REQA || first === a.WUPA) return { name: first === a.REQA ? 'REQA' : 'WUPA', withoutCrc: true };
    return undefined;
  }
  const level = a.SEL_CODES.indexOf(first) + 1;
  if (level && second === a.NVB_SELECT) {
    return { name: 'SELECT', explanation: `cascade level ${level}, UID CL${level} ${toHex(bytes.subarray(2, 6))}` };
  }
  if (level && second >= 0x20 && second < a.NVB_SELECT && bytes.length <= 7) {
    const explanation = `cascade level ${level}, ${a.uidBitsOf(second)} bits of the UID`;
    return { name: 'ANTICOLLISION', explanation, withoutCrc: true };
  }
  const body = bytes.subarray(0, -2);
  if (toHex(body) === toHex(a.HLTA)) return { name: 'HLTA' };
  const rats = a.decodeRats(body);
  if (rats) return { name: 'RATS', explanation: `FSD ${frameSizeOf(rats.fsdi)}, CID ${rats.cid}` };
  const pps = a.decodePps(body);
  return pps && { name: 'PPS', explanation: `${explainRates(pps.rates)}, CID ${pps.cid}` };
}

function commandB(bytes: Uint8Array): Recognised | undefined {
  const body = bytes.subarray(0, -2);
  const request = b.decodeRequestB(body);
  if (request) {
    const explanation = `AFI ${toHex([request.afi])}, N = ${2 ** request.slotCode}`;
    return { name: request.wakeUp ? 'WUPB' : 'REQB', explanation };
  }
  const slot = b.decodeSlotMarker(body);
  if (slot) return { name: 'Slot-MARKER', explanation: `slot ${slot}` };
  if (body[0] === b.HLTB && body.length === 5) return { name: 'HLTB', explanation: `PUPI ${toHex(body.subarray(1))}` };
  if (body[0] !== b.ATTRIB) return undefined;
  const attrib = b.decodeAttrib(body);
  if (!attrib) return { name: 'ATTRIB', explanation: 'too short' };
  const { pupi, fsdi, rates, cid } = attrib;
  return { name: 'ATTRIB', explanation: `PUPI ${pupi}, FSD ${frameSizeOf(fsdi)}, ${explainRates(rates)}, CID ${cid}` };
}

export function recogniseCommand(type: CardType, bytes: Uint8Array): Recognised | undefined {
  return type === 'A' ? commandA(bytes) : commandB(bytes);
}

function explainSak(sak: number): string {
  if (sak & a.SAK_UID_INCOMPLETE) return 'UID not complete';
  return `UID complete, ${sak & a.SAK_PART_4 ? 'follows' : 'does not follow'} ISO/IEC 14443-4`;
}

function answerA(bytes: Uint8Array, command: string | undefined): Recognised | undefined {
  const body = bytes.subarray(0, -2);
  if (command === 'REQA' || command === 'WUPA') {
    if (bytes.length > 2) return undefined;
    return { name: 'ATQA', explanation: UID_SIZES[(bytes[0] ?? 0) >> 6], withoutCrc: true };
  }
  if (command === 'ANTICOLLISION' && bytes.length <= 5) {
    const explanation = bytes.length === 5 ? `${toHex(bytes.subarray(0, 4))} and its BCC` : 'the remaining bits';
    return { name: 'UID', explanation, withoutCrc: true };
  }
  if (command === 'SELECT' && bytes.length <= 3) return { name: 'SAK', explanation: explainSak(bytes[0] ?? 0) };
  if (command === 'PPS' && bytes.length <= 3) return { name: 'PPS response' };
  if (command !== 'RATS' || bytes.length < 2) return undefined;
  const ats = a.decodeAts(body);
  return { name: 'ATS', explanation: ats ? explainCard(ats) : 'its length disagrees with TL or T0' };
}

function answerB(bytes: Uint8Array, command: string | undefined): Recognised | undefined {
  if (command === 'ATTRIB') return { name: 'Answer to ATTRIB', explanation: `CID ${(bytes[0] ?? 0) & 0x0f}` };
  if (command === 'HLTB' && bytes.length <= 3) return { name: 'Answer to HLTB' };
  const asked = command === 'REQB' || command === 'WUPB' || command === 'Slot-MARKER';
  const atqb = b.decodeAtqb(bytes.subarray(0, -2));
  if (atqb && (asked || !command)) return { name: 'ATQB', explanation: `PUPI ${atqb.pupi}, ${explainCard(atqb)}` };
  return asked && bytes[0] === b.ATQB ? { name: 'ATQB', explanation: 'of the wrong length' } : undefined;
}

/** A card's frames have no code of their own: `command` names the frame that it answers, if one was seen. */
export function recogniseAnswer(type: CardType, bytes: Uint8Array, command?: string): Recognised | undefined {
  return type === 'A' ? answerA(bytes, command) : answerB(bytes, command);
}
