// Polling, anticollision and activation, as the reader does them (ISO/IEC 14443-3; 14443-4, 5).
import { BIT_RATES, type BitRate, periods } from '../../../../core/iso14443/constants.ts';
import {
  type BitRates,
  type CardParameters,
  decodeRateCapability,
  frameWaitingTime,
  MAX_FRAME_SIZE_CODE,
  startUpGuardTime,
} from '../../../../core/iso14443/parameters.ts';
import { subcarrierPeriods } from '../../../../core/iso14443/transmission.ts';
import * as a from '../../../../core/iso14443/type-a.ts';
import * as b from '../../../../core/iso14443/type-b.ts';
import { ACTIVATION_WAIT, BlockProtocol } from './block-protocol.ts';
import type { Radio, Reception } from './radio.ts';

export const FSDI = 8;
/** The pause after a card's EOF, in subcarrier periods, by b3 and b2 of its Protocol_Type: TR2 and a little more. */
const TYPE_B_PAUSES = [48, 144, 272, 528];
/** What the reader assumes of a card whose ATS it never got. */
const UNKNOWN_CARD = a.decodeAts(Uint8Array.of(1))!;

/** What it makes of a card's parameters. Undefined if it drops the card. */
function understood<Card extends CardParameters>(radio: Radio, card: Card | undefined): Card | undefined {
  if (!card || (card.fsci > MAX_FRAME_SIZE_CODE && radio.slips('refuses-rfu-frame-size'))) return undefined;
  return {
    ...card,
    ...(card.fwi === 15 && radio.slips('fwi-15-as-0') && { fwi: 0 }),
    ...(radio.slips('overlooks-rfu-rate-bit') && { rateCapability: card.rateCapability & ~0x08 }),
  };
}

function awaitStartUp(radio: Radio, { sfgi }: CardParameters): void {
  if (radio.slips('ignores-sfgt') || (sfgi === 15 && radio.slips('no-wait-after-sfgi-15'))) return;
  const reserved = periods(4096 * (radio.slips('obeys-sfgi-15') ? 2 ** 15 : 1));
  radio.holdOff(1.05 * (sfgi === 15 ? reserved : startUpGuardTime(sfgi)));
}

export async function requestA(radio: Radio, code: number): Promise<Reception> {
  radio.restart('A');
  const atqa = await radio.exchange(Uint8Array.of(code), { bare: true, lastByteBits: 7 });
  if (!atqa) radio.holdOff(radio.model.requestInterval, 'last start');
  if ((atqa?.bytes[1] ?? 0) & 0xf0 && radio.slips('minds-atqa-bits')) return undefined;
  return atqa?.collisionAt !== undefined && radio.slips('drops-atqa-collision') ? undefined : atqa;
}

/** The anticollision loop of one cascade level. Where cards differ, it follows the one with a 1. */
async function uidPartOf(radio: Radio, level: number): Promise<Uint8Array | undefined> {
  const part = new Uint8Array(5);
  for (let bits = 0; bits <= 32; ) {
    const command = a.encodeAnticollision(level, part, bits);
    const answer = await radio.exchange(command, { bare: true, lastByteBits: bits % 8 || 8 });
    if (!answer) return undefined;
    const first = bits >> 3;
    const end = answer.collisionAt === undefined ? 40 : 8 * first + answer.collisionAt;
    for (let bit = bits; bit < end; bit++)
      part[bit >> 3]! |= (answer.bytes[(bit >> 3) - first] ?? 0) & (1 << (bit % 8));
    if (end === 40) return a.bccOf(part) === 0 ? part : undefined;
    part[end >> 3]! |= 1 << (end % 8);
    bits = end + (end >= 8 && radio.slips('miscounts-collision') ? 2 : 1);
  }
  return undefined;
}

/** After an ATQA: all cascade levels. Returns the UID and the last SAK. */
export async function selectA(radio: Radio): Promise<{ uid: number[]; sak: number } | undefined> {
  const uid: number[] = [];
  for (let level = 1; level <= radio.model.cascadeLevels; level++) {
    const part = await uidPartOf(radio, level);
    const answer = part && (await radio.exchange(Uint8Array.of(a.SEL_CODES[level - 1]!, a.NVB_SELECT, ...part)));
    const sak = answer?.bytes[0];
    if (!part || sak === undefined) return undefined;
    if (!(sak & a.SAK_UID_INCOMPLETE)) return { uid: [...uid, ...part.subarray(0, 4)], sak };
    uid.push(...part.subarray(1, 4));
  }
  return undefined;
}

export async function sendRats(
  radio: Radio,
  rats: a.Rats,
): Promise<{ ats: Uint8Array; protocol: BlockProtocol } | undefined> {
  for (let tries = 0; tries < 2; tries++) {
    const ats = (await radio.exchange(a.encodeRats(rats), { wait: ACTIVATION_WAIT }))?.bytes;
    const card = ats && understood(radio, a.decodeAts(ats));
    if (!card) continue;
    awaitStartUp(radio, card);
    return { ats, protocol: new BlockProtocol(radio, card, rats.cid) };
  }
  await new BlockProtocol(radio, UNKNOWN_CARD, rats.cid).deselect();
  return undefined;
}

export async function sendPps(radio: Radio, pps: a.Pps): Promise<Uint8Array | undefined> {
  const request = a.encodePps(pps);
  if (radio.slips('rfu-bits-set')) request[2]! |= 0x10;
  const response = (await radio.exchange(request, { wait: ACTIVATION_WAIT }))?.bytes;
  const accepted = response?.length === 1 && response[0] === request[0];
  if (accepted || radio.slips('hasty-pps')) radio.rates = pps.rates;
  return accepted ? response : undefined;
}

/** REQB, WUPB or Slot-MARKER. */
export async function requestB(radio: Radio, command: Uint8Array): Promise<Uint8Array | undefined> {
  radio.restart('B');
  const answer = (await radio.exchange(command, { wait: radio.model.atqbWait }))?.bytes;
  const atqb = answer && b.decodeAtqb(answer);
  if (!atqb) return undefined;
  radio.typeBPause = subcarrierPeriods(TYPE_B_PAUSES[radio.slips('ignores-tr2') ? 0 : (atqb.protocolType >> 1) & 3]!);
  radio.holdOff(radio.typeBPause);
  return answer;
}

export async function sendAttrib(
  radio: Radio,
  card: b.Atqb,
  rates: BitRates,
  wantedCid: number,
): Promise<{ answer: Uint8Array; protocol: BlockProtocol } | undefined> {
  const cid = card.cidSupported || radio.slips('cid-always') ? wantedCid : 0;
  const param1 = radio.slips('rfu-bits-set') ? 1 : 0;
  const attrib = b.encodeAttrib({
    pupi: card.pupi,
    param1,
    rates,
    fsdi: FSDI,
    protocolType: card.protocolType & 7,
    cid,
    inf: '',
  });
  const answer = (await radio.exchange(attrib, { wait: 1.1 * frameWaitingTime(card.fwi) }))?.bytes;
  if (!answer) return undefined;
  radio.rates = rates;
  awaitStartUp(radio, card);
  return { answer, protocol: new BlockProtocol(radio, card, cid) };
}

/** The highest rates that both sides have. */
function bestRates(radio: Radio, own: readonly BitRate[], card: CardParameters): BitRates {
  const offer = decodeRateCapability(radio.slips('ignores-offered-rates') ? 0x77 : card.rateCapability);
  const best = (...lists: (readonly BitRate[])[]): BitRate =>
    BIT_RATES.findLast((rate) => [own, ...lists].every((list) => list.includes(rate))) ?? 106;
  const common = best(offer.pcd, offer.picc);
  return offer.sameBothWays ? { pcd: common, picc: common } : { pcd: best(offer.pcd), picc: best(offer.picc) };
}

async function activateA(radio: Radio, own: readonly BitRate[]): Promise<BlockProtocol | undefined> {
  if (!((await requestA(radio, a.REQA)) ?? (await requestA(radio, a.WUPA)))) return undefined;
  if (!(((await selectA(radio))?.sak ?? 0) & a.SAK_PART_4)) return undefined;
  const { cid } = radio.model;
  const protocol = (await sendRats(radio, { fsdi: FSDI, cid }))?.protocol;
  const rates = protocol && bestRates(radio, own, protocol.card);
  if (rates && Math.max(rates.pcd, rates.picc) > 106) await sendPps(radio, { cid, rates });
  return protocol;
}

async function activateB(radio: Radio, own: readonly BitRate[]): Promise<BlockProtocol | undefined> {
  const { afi, extendedAtqb } = radio.model;
  const answer = await requestB(radio, b.encodeRequestB({ wakeUp: false, afi, slotCode: 0, extendedAtqb }));
  const card = answer && understood(radio, b.decodeAtqb(answer));
  return card && (await sendAttrib(radio, card, bestRates(radio, own, card), radio.model.cid))?.protocol;
}

/** Polls for each type in turn until a card is active, or until `seconds` have passed. */
export async function poll(radio: Radio, own: readonly BitRate[], seconds: number): Promise<BlockProtocol | undefined> {
  for (const until = radio.now + seconds; radio.now < until; ) {
    for (const type of radio.model.polledTypes) {
      radio.holdOff(radio.model.pollingPause);
      const protocol = await (type === 'A' ? activateA : activateB)(radio, own);
      if (protocol) return protocol;
    }
  }
  return undefined;
}
