// The frames that bring a card from IDLE to its PROTOCOL state, and the scripts that send them.
import { fromHex, toHex } from '../../../core/hex.ts';
import {
  BASE_RATES,
  type BitRates,
  type CardParameters,
  decodeRateCapability,
  explainRates,
  frameSizeOf,
  frameWaitingTime,
  offers,
  type RateCapability,
  startUpGuardTime,
} from '../../../core/iso14443/parameters.ts';
import * as a from '../../../core/iso14443/type-a.ts';
import * as b from '../../../core/iso14443/type-b.ts';
import { type Message, Objection, type Script } from '../../../core/scenario/scenario.ts';
import { BlockSession } from './block-session.ts';
import { type Command, frame, type Terminal } from './terminal.ts';

export interface LinkChoice {
  /** 256 bytes if left out. */
  fsdi?: number;
  cid?: number;
  /** Type A sends a PPS only where these are given. */
  rates?: BitRates;
}

export const REQA: Command = frame('REQA', [a.REQA], { type: 'A', lastByteBits: 7 });
export const WUPA: Command = frame('WUPA', [a.WUPA], { type: 'A', lastByteBits: 7 });
export const HLTA: Command = frame('HLTA', a.HLTA);
export const ATQA = { name: 'ATQA' };
export const ATQB = { name: 'ATQB' };
export const ATTRIB_ANSWER = { name: 'Answer to ATTRIB' };

export function requestB(fields: Partial<b.RequestB> = {}): Command {
  return frame(fields.wakeUp ? 'WUPB' : 'REQB', b.encodeRequestB({ wakeUp: false, afi: 0, slotCode: 0, ...fields }), {
    type: 'B',
  });
}

export const REQB: Command = requestB();
export const WUPB: Command = requestB({ wakeUp: true });

export function anticollision(level: number, part: Uint8Array = new Uint8Array(), bits = 0): Command {
  return frame('ANTICOLLISION', a.encodeAnticollision(level, part, bits), { lastByteBits: bits % 8 || undefined });
}

export function select(level: number, part: Uint8Array): Command {
  return frame('SELECT', [a.SEL_CODES[level - 1]!, a.NVB_SELECT, ...part]);
}

export function rats({ fsdi = 8, cid = 0 }: LinkChoice = {}): Command {
  return frame('RATS', a.encodeRats({ fsdi, cid }));
}

export function pps(rates: BitRates, cid = 0): Command {
  return frame('PPS', a.encodePps({ cid, rates }));
}

export function attrib(
  { pupi, protocolType, fwi }: b.Atqb,
  { fsdi = 8, cid = 0, rates = BASE_RATES }: LinkChoice = {},
): Command {
  const bytes = b.encodeAttrib({ pupi, param1: 0, rates, fsdi, protocolType: protocolType & 1, cid, inf: '' });
  return frame('ATTRIB', bytes, { listen: frameWaitingTime(fwi) });
}

/** Each declared rate, with the nearest that the other direction has. */
export function ratePairsOf({ pcd, picc }: RateCapability): BitRates[] {
  const ascending = [...new Set([...pcd, ...picc])].sort((x, y) => x - y);
  return ascending.map((rate) => ({
    pcd: ascending.findLast((each) => each <= rate && pcd.includes(each))!,
    picc: ascending.findLast((each) => each <= rate && picc.includes(each))!,
  }));
}

/** UID CLn and BCC, from a card in READY. */
export function* uidPart(terminal: Terminal, level: number): Script<Uint8Array> {
  const part = fromHex(String((yield* terminal.ask(anticollision(level), { name: 'UID' })).hex));
  if (part.length !== 5) throw new Objection('four bytes of the UID and their BCC', `${part.length} bytes`);
  return part;
}

/** Whether the UID is complete with this level. */
export function* selectLevel(terminal: Terminal, level: number, part: Uint8Array): Script<boolean> {
  const [sak = 0] = fromHex(String((yield* terminal.ask(select(level, part), { name: 'SAK' })).hex));
  const complete = !(sak & a.SAK_UID_INCOMPLETE);
  const cascades = part[0] === a.CASCADE_TAG && level < 3;
  if (complete === cascades)
    throw new Objection(`a SAK that calls the UID ${cascades ? 'in' : ''}complete`, toHex([sak]));
  if (complete && !(sak & a.SAK_PART_4)) throw new Objection('a SAK that offers ISO/IEC 14443-4', toHex([sak]));
  return complete;
}

/** From READY to ACTIVE. Returns each cascade level. */
export function* selectLevels(terminal: Terminal): Script<Uint8Array[]> {
  const parts: Uint8Array[] = [];
  do parts.push(yield* uidPart(terminal, parts.length + 1));
  while (!(yield* selectLevel(terminal, parts.length, parts.at(-1)!)));
  return parts;
}

/** From IDLE or HALT to ACTIVE. Returns each cascade level. */
export function* selectCard(terminal: Terminal, request: Command = REQA): Script<Uint8Array[]> {
  const [atqa = 0] = fromHex(String((yield* terminal.ask(request, ATQA)).hex));
  const parts = yield* selectLevels(terminal);
  if (atqa >> 6 !== parts.length - 1)
    throw new Objection(`${(atqa >> 6) + 1} cascade levels, as the ATQA states`, `${parts.length}`);
  return parts;
}

function sessionWith(terminal: Terminal, parameters: CardParameters, cid = 0): BlockSession {
  const session = new BlockSession(terminal, parameters);
  session.cid = cid > 0 && parameters.cidSupported ? cid : undefined;
  if (startUpGuardTime(parameters.sfgi) > 0) terminal.wait(startUpGuardTime(parameters.sfgi));
  return session;
}

function checkOffer({ rateCapability }: CardParameters, rates: BitRates): void {
  if (offers(decodeRateCapability(rateCapability), rates)) return;
  throw new Objection(
    `an offer of ${explainRates(rates)}, as the ICS declares`,
    `the bit rate byte ${toHex([rateCapability])}`,
  );
}

export function* requestAts(terminal: Terminal, choice: LinkChoice = {}): Script<BlockSession> {
  const bytes = fromHex(String((yield* terminal.ask(rats(choice), { name: 'ATS' })).hex));
  const ats = a.decodeAts(bytes);
  const most = frameSizeOf(choice.fsdi ?? 8) - 2;
  if (!ats || bytes.length > most) throw new Objection(`a well-formed ATS of at most ${most} bytes`, toHex(bytes));
  return sessionWith(terminal, ats, choice.cid);
}

/** A card that has only 106 kbit/s need not know PPS. */
export function* changeRates({ terminal, parameters }: BlockSession, rates: BitRates, cid = 0): Script {
  checkOffer(parameters, rates);
  const answer = { name: 'PPS response', hex: toHex([a.PPSS | cid]) };
  if (parameters.rateCapability & 0x77) yield* terminal.ask(pps(rates, cid), answer);
  else yield* terminal.mayAnswer(pps(rates, cid), answer);
  terminal.rates = rates;
}

export function atqbIn({ hex }: Message): b.Atqb {
  const atqb = b.decodeAtqb(fromHex(String(hex)));
  if (!atqb || !(atqb.protocolType & 1))
    throw new Objection('a well-formed ATQB that offers ISO/IEC 14443-4', String(hex));
  return atqb;
}

export function* declare(terminal: Terminal, request: Command = REQB): Script<b.Atqb> {
  return atqbIn(yield* terminal.ask(request, ATQB));
}

export function* attribute(
  terminal: Terminal,
  atqb: b.Atqb,
  choice: LinkChoice = {},
  more: Partial<Command> = {},
): Script<BlockSession> {
  const { rates = BASE_RATES } = choice;
  const cid = atqb.cidSupported ? (choice.cid ?? 0) : 0;
  checkOffer(atqb, rates);
  const [first = 0] = fromHex(
    String((yield* terminal.ask({ ...attrib(atqb, { ...choice, cid }), ...more }, ATTRIB_ANSWER)).hex),
  );
  if ((first & 0x0f) !== cid) throw new Objection(`an answer to ATTRIB with CID ${cid}`, `CID ${first & 0x0f}`);
  terminal.rates = rates;
  return sessionWith(terminal, atqb, cid);
}

export function* activate(terminal: Terminal, choice: LinkChoice = {}): Script<BlockSession> {
  if (terminal.card.type === 'B') return yield* attribute(terminal, yield* declare(terminal), choice);
  yield* selectCard(terminal);
  const session = yield* requestAts(terminal, choice);
  if (choice.rates) yield* changeRates(session, choice.rates, choice.cid);
  return session;
}

/** Shows that the card is in HALT, and leaves it woken. */
export function* proveHalted(terminal: Terminal): Script {
  if (terminal.card.type === 'B') {
    yield* terminal.ignored(REQB);
    yield* terminal.ask(WUPB, ATQB);
    return;
  }
  // WUPA comes first, since REQA would send a card in READY* or ACTIVE* to HALT. The next frame does so on purpose.
  yield* terminal.ask(WUPA, ATQA);
  yield* terminal.ignored(REQA);
  yield* terminal.ignored(REQA);
  yield* terminal.ask(WUPA, ATQA);
}

/** In the PROTOCOL state of either type, a card acts on blocks and lets all else go by. */
export function* stimulateInProtocol(session: BlockSession, command: Command): Script {
  if (command.name === 'S(DESELECT)') {
    yield* session.deselect();
    return yield* proveHalted(session.terminal);
  }
  if (command.name === 'I-block') yield* session.basicCommand();
  else yield* session.terminal.ignored(command);
  yield* session.basicCommand();
}
