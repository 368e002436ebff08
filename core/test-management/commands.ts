// The test management commands of ISO/IEC 10373-6 Amd 7, M.9, and ICAO part 4, Annex C. Data is hexadecimal.

import { type CommandApdu, decodeApdu, encodeApdu } from '../iso7816/apdu.ts';
import type { BitRate, CardType } from '../iso14443/constants.ts';
import { type BitRates, rateCodeOf, rateOfCode } from '../iso14443/parameters.ts';
import { STATUS, type Status } from './status.ts';

export const TEST_CLASS = 0xff;

/** By P2 of INS 9A, from 1. */
export const INFORMATION_ITEMS = [
  'vendor name',
  'vendor ID',
  'product name',
  'product ID',
  'serial number',
  'firmware version',
  'driver version',
  'buffer size',
  'highest bit rate',
] as const;

export type TestCommand =
  // INS 92
  | { name: 'field'; on: boolean }
  | { name: 'transmit'; type: CardType; bitRate: BitRate; data: string }
  // INS 94
  | { name: 'pattern'; type: CardType; rates: BitRates; lastByteBits: number; data: string }
  // INS 96
  | { name: 'REQA' | 'WUPA' | 'HLTA' | 'select card' | 'HLTB' }
  | { name: 'ANTICOLLISION'; level: number; data: string }
  | { name: 'SELECT'; data: string }
  | { name: 'REQB' | 'WUPB'; slotCode: number }
  | { name: 'Slot-MARKER'; slot: number }
  | { name: 'ATTRIB'; rates: BitRates; cid: number }
  /** A command of INS 96, by the low five bits of P1, whose parameters all come from `data`. */
  | { name: 'raw'; code: number; data: string }
  // INS 98
  | { name: 'RATS'; fsdi: number; cid: number }
  | { name: 'PPS'; rates: BitRates }
  | { name: 'block' | 'apdu'; data: string }
  // INS 9A
  | { name: 'information'; item: (typeof INFORMATION_ITEMS)[number] }
  | { name: 'trigger'; type: CardType };

/** The lowest bit of the card's bit rate in P2. The tables differ from each other, so readers may too. */
export interface RateLayout {
  pattern: 3 | 4;
  selection: 3 | 4;
}

export const AS_PRINTED: RateLayout = { pattern: 4, selection: 3 };

/** P1 of the commands of INS 96 that take no parameter. */
const PLAIN_CODES = { REQA: 0x01, WUPA: 0x02, HLTA: 0x03, 'select card': 0x04, HLTB: 0x13 } as const;
const RAW = 0x80;
const PART_3_CODES = [0x01, 0x02, 0x03, 0x04, 0x09, 0x0a, 0x0b, 0x0c, 0x11, 0x12, 0x13, 0x14, 0x15];

const typeBit = (type: CardType): number => Number(type === 'B');
const typeOf = (bit: number): CardType => (bit & 1 ? 'B' : 'A');
const ratesByte = ({ pcd, picc }: BitRates, shift: number): number => (rateCodeOf(picc) << shift) | rateCodeOf(pcd);
const ratesIn = (p2: number, shift: number): BitRates => ({ pcd: rateOfCode(p2), picc: rateOfCode(p2 >> shift) });

function headerOf(command: TestCommand, layout: RateLayout): [ins: number, p1: number, p2: number] {
  switch (command.name) {
    case 'field':
      return [0x92, command.on ? 0x40 : 0, 0];
    case 'transmit':
      return [0x92, 0x80 | (typeBit(command.type) << 4) | rateCodeOf(command.bitRate), 0];
    case 'pattern':
      return [
        0x94,
        ((command.lastByteBits % 8) << 1) | typeBit(command.type),
        ratesByte(command.rates, layout.pattern),
      ];
    case 'ANTICOLLISION':
      return [0x96, 0x08 | command.level, 0];
    case 'SELECT':
      return [0x96, 0x0c, 0];
    case 'REQB':
    case 'WUPB':
      return [0x96, command.name === 'REQB' ? 0x11 : 0x12, command.slotCode];
    case 'Slot-MARKER':
      return [0x96, 0x14, command.slot - 1];
    case 'ATTRIB':
      return [0x96, 0x15, (command.cid << 6) | ratesByte(command.rates, layout.selection)];
    case 'raw':
      return [0x96, RAW | command.code, 0];
    case 'RATS':
      return [0x98, 0, (command.fsdi << 4) | command.cid];
    case 'PPS':
      return [0x98, 1, ratesByte(command.rates, layout.selection)];
    case 'block':
    case 'apdu':
      return [0x98, command.name === 'block' ? 2 : 3, 0];
    case 'information':
      return [0x9a, 1, INFORMATION_ITEMS.indexOf(command.item) + 1];
    case 'trigger':
      return [0x9a, 2 + typeBit(command.type), 0];
    default:
      return [0x96, PLAIN_CODES[command.name], 0];
  }
}

/** All but INS 92 ask for whatever data there is, unless `le` says how much. */
export function encodeTestCommand(command: TestCommand, layout: RateLayout = AS_PRINTED, le = 256): Uint8Array {
  const [ins, p1, p2] = headerOf(command, layout);
  const data = 'data' in command ? command.data : '';
  return encodeApdu({ cla: TEST_CLASS, ins, p1, p2, data, le: ins === 0x92 ? undefined : le });
}

function part3Command({ p1, p2, data }: CommandApdu, layout: RateLayout): TestCommand | Status {
  const code = p1 & 0x1f;
  if (!PART_3_CODES.includes(code)) return STATUS.unsupportedCommand;
  if (p1 & RAW) return { name: 'raw', code, data };
  if (code === 0x0c) return data.length === 12 ? { name: 'SELECT', data } : STATUS.wrongLength;
  if (code >= 0x09 && code <= 0x0b) return { name: 'ANTICOLLISION', level: code & 3, data };
  if (code === 0x14) return p2 >= 1 && p2 <= 15 ? { name: 'Slot-MARKER', slot: p2 + 1 } : STATUS.wrongParameters;
  if (code === 0x15) return { name: 'ATTRIB', rates: ratesIn(p2, layout.selection), cid: p2 >> 6 };
  const plain = (Object.keys(PLAIN_CODES) as (keyof typeof PLAIN_CODES)[]).find((name) => PLAIN_CODES[name] === code);
  if (plain) return { name: plain };
  return p2 <= 4 ? { name: code === 0x11 ? 'REQB' : 'WUPB', slotCode: p2 } : STATUS.wrongParameters;
}

function commandIn(apdu: CommandApdu, layout: RateLayout): TestCommand | Status {
  const { ins, p1, p2, data } = apdu;
  const withData = (command: TestCommand): TestCommand | Status => (data ? command : STATUS.wrongLength);
  switch (ins) {
    case 0x92:
      if (p1 < 0x80) return { name: 'field', on: p1 >= 0x40 };
      return withData({ name: 'transmit', type: typeOf(p1 >> 4), bitRate: rateOfCode(p1), data });
    case 0x94: {
      const lastByteBits = (p1 >> 1) & 7 || 8;
      return withData({ name: 'pattern', type: typeOf(p1), rates: ratesIn(p2, layout.pattern), lastByteBits, data });
    }
    case 0x96:
      return part3Command(apdu, layout);
    case 0x98:
      if (p1 === 0) return { name: 'RATS', fsdi: p2 >> 4, cid: p2 & 0x0f };
      if (p1 === 1) return { name: 'PPS', rates: ratesIn(p2, layout.selection) };
      return withData({ name: p1 === 2 ? 'block' : 'apdu', data });
    case 0x9a: {
      const item = INFORMATION_ITEMS[p2 - 1];
      if (p1 === 1) return item ? { name: 'information', item } : STATUS.wrongParameters;
      return p1 === 2 || p1 === 3 ? { name: 'trigger', type: typeOf(p1) } : STATUS.unsupportedFunction;
    }
    default:
      return STATUS.unknownInstruction;
  }
}

/** The reader's side: the command with its Le, or the status word that refuses it. */
export function decodeTestCommand(
  bytes: Uint8Array,
  layout: RateLayout = AS_PRINTED,
): { command: TestCommand; le?: number } | Status {
  const apdu = decodeApdu(bytes);
  if (!apdu) return STATUS.wrongLength;
  if (apdu.cla !== TEST_CLASS) return STATUS.wrongClass;
  const command = commandIn(apdu, layout);
  if (typeof command === 'string') return command;
  // Whatever does not survive the way back was an RFU bit. The field command and raw ones ignore the rest.
  const [, p1, p2] = headerOf(command, layout);
  const isClean = command.name === 'field' || (p1 === apdu.p1 && (p2 === apdu.p2 || command.name === 'raw'));
  return isClean ? { command, le: apdu.le } : STATUS.wrongParameters;
}
