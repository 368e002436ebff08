// The emulated card, as rows for scenario tables.
import { fromHex, toHex } from '../../../core/hex.ts';
import type { BitRate, CardType } from '../../../core/iso14443/constants.ts';
import { type CardParameters, encodeRateCapability } from '../../../core/iso14443/parameters.ts';
import type { TimingWish } from '../../../core/iso14443/transmission.ts';
import * as a from '../../../core/iso14443/type-a.ts';
import { encodeAtqb } from '../../../core/iso14443/type-b.ts';
import type { ExpectStep, Pattern, Reaction, Reference, Template } from '../../../core/scenario/scenario.ts';

export interface Card extends CardParameters {
  type: CardType;
  /** Type A: 4, 7 or 10 bytes. Type B: the PUPI. */
  uid: string;
  /** Type B: b3 and b2 of Protocol_Type. */
  tr2Code: number;
  /** The rate that the reader has to choose for the scenario to show anything. */
  bitRate?: BitRate;
  /** What a request must have, beyond its type, for the card to answer it. */
  wokenBy?: Pattern;
  /** Type A: hexadecimal, in place of the ATQA that goes with the UID. */
  atqa?: string;
  /** Of every answer. */
  timing?: TimingWish;
}

/** Unless told otherwise, it offers 106 kbit/s only and asks nothing special of the reader. */
export function cardOf(type: CardType, changes: Partial<Card> = {}): Card {
  const rates = [changes.bitRate ?? 106];
  const rateCapability = encodeRateCapability({ pcd: rates, picc: rates, sameBothWays: rates[0] !== 106 });
  const usual = { uid: '3A5C96E1', fsci: 8, fwi: 4, sfgi: 0, cidSupported: true, nadSupported: false, tr2Code: 0 };
  return { type, ...usual, rateCapability, ...changes };
}

export function answer({ type, timing }: Card, name: string, fields: Omit<Template, 'name'> = {}): Template {
  return { name, type, ...timing, ...fields };
}

export const REQUEST: Record<CardType, Pattern> = { A: { name: ['REQA', 'WUPA'] }, B: { name: ['REQB', 'WUPB'] } };

/** Until it has met the card, a reader may poll for anything, in any proprietary way. */
export const ANYTHING: Reaction = { expect: {} };

/** The card answers nothing for so many seconds after the last frame, or after the scenario's start. */
export function deafFor(timeout: number): ExpectStep {
  return {
    expect: { name: [] },
    meanwhile: [ANYTHING],
    timeout,
    optional: true,
    premise: 'the reader has to pause between its frames',
  };
}

/** Some readers note a card, halt it, look for one of the other type, and only then wake it and go on. */
export function pollingAgain(card: Card, greeting: Reaction): Reaction[] {
  return [
    greeting,
    { expect: { type: card.type === 'A' ? 'B' : 'A' } },
    { expect: { name: 'HLTB' }, reply: answer(card, 'Answer to HLTB', { hex: '00' }) },
    { expect: { name: ['HLTA', 'Slot-MARKER', 'Proprietary'] } },
  ];
}

export function atqa(card: Card, fields: Omit<Template, 'name'> = {}): Reaction {
  const hex = card.atqa ?? toHex(a.encodeAtqa(a.cascadeLevelsOf(fromHex(card.uid)).length));
  return { expect: { ...REQUEST.A, ...card.wokenBy }, reply: answer(card, 'ATQA', { hex, ...fields }) };
}

/** From the request to the last SAK. */
export function selection(card: Card, greeting: Reaction = atqa(card)): ExpectStep[] {
  const levels = a.cascadeLevelsOf(fromHex(card.uid)).map((part, index, all): ExpectStep => {
    const level = index + 1;
    const sak = level < all.length ? a.SAK_UID_INCOMPLETE : a.SAK_PART_4;
    return {
      expect: { name: 'SELECT', level, uid: toHex(part.subarray(0, 4)) },
      meanwhile: [
        { expect: { name: 'ANTICOLLISION', level, bits: 0 }, reply: answer(card, 'UID', { hex: toHex(part) }) },
        ...(level === 1 ? pollingAgain(card, greeting) : []),
      ],
      reply: answer(card, 'SAK', { hex: toHex([sak]) }),
    };
  });
  return [{ ...greeting, meanwhile: [ANYTHING] }, ...levels];
}

export function ats(card: Card, fields: Omit<Template, 'name'> = {}): Reaction {
  const hex = toHex(a.encodeAts({ ...card, historicalBytes: '' }));
  return { expect: { name: 'RATS' }, reply: answer(card, 'ATS', { hex, ...fields }) };
}

export function ppsResponse(card: Card, fields: Omit<Template, 'name'> = {}): Reaction {
  const hex = { from: ['PPS'], field: 'ppss' };
  return { expect: { name: 'PPS' }, reply: answer(card, 'PPS response', { hex, ...fields }) };
}

/** Where the card asks for one bit rate, the step that selects it becomes the scenario's premise. */
function choosingRate({ bitRate = 106 }: Card, step: ExpectStep): ExpectStep {
  if (bitRate === 106) return step;
  const expect = { ...step.expect, pcdRate: bitRate, piccRate: bitRate };
  return { ...step, expect, premise: `the reader has to choose ${bitRate} kbit/s` };
}

function activationB(card: Card): ExpectStep[] {
  const atqb = { ...card, pupi: card.uid, applicationData: '00000000', protocolType: (card.tr2Code << 1) | 1 };
  const greeting = {
    expect: { ...REQUEST.B, ...card.wokenBy },
    reply: answer(card, 'ATQB', { hex: toHex(encodeAtqb(atqb)) }),
  };
  const hex = card.cidSupported ? { from: ['ATTRIB'], field: 'cidByte' } : '00';
  return [
    { ...greeting, meanwhile: [ANYTHING] },
    choosingRate(card, {
      expect: { name: 'ATTRIB', pupi: card.uid },
      meanwhile: pollingAgain(card, greeting),
      reply: answer(card, 'Answer to ATTRIB', { hex }),
    }),
  ];
}

/** From the request to the protocol state. */
export function activation(card: Card): ExpectStep[] {
  if (card.type === 'B') return activationB(card);
  const pps = (card.bitRate ?? 106) === 106 ? [] : [choosingRate(card, ppsResponse(card))];
  return [...selection(card), ats(card), ...pps];
}

/** The rate that the reader has selected, in one direction. */
export function selectedRate(field: 'pcdRate' | 'piccRate'): Reference {
  return { from: ['PPS', 'ATTRIB'], field, otherwise: 106 };
}
