// Every byte of an ATR, in words. The historical bytes follow ISO/IEC 7816-4, 8.1.1.
import { toHex } from '../hex.ts';
import { counted, formatValue } from '../units.ts';
import { type Atr, classesIn, GLOBAL, INTERFACE_BYTES, protocolOfGroup } from './atr.ts';
import { describeRate, rateOf, xorOf } from './parameters.ts';

export interface AtrPart {
  name: string;
  hex: string;
  meaning: string;
}

const CLOCK_STOP_WORDS = ['no clock stop', 'clock stop low', 'clock stop high', 'clock stop in either state'];
const COMPACT_TAGS: Record<number, string> = {
  1: 'Country code',
  2: 'Issuer identification number',
  3: 'Card service data',
  4: 'Initial access data',
  5: 'Card issuer’s data',
  6: 'Pre-issuing data',
  7: 'Card capabilities',
  8: 'Status indicator',
  15: 'Application identifier',
};

function announced(indicator: number, i: number): string {
  const names = INTERFACE_BYTES.filter((_, bit) => indicator & (0x10 << bit)).map((name) => name.toUpperCase() + i);
  return names.length > 0 ? `announces ${names.join(', ')}` : 'no more interface bytes';
}

/** By name for the first two groups, and after them by name and protocol. */
const MEANINGS: Record<string, (byte: number) => string> = {
  TA1(byte) {
    const { f, d, maxClockHz = 0 } = rateOf(byte);
    const pace =
      f && d
        ? `: ${formatValue(f / d, 'ratio')} clock cycles an etu, clock up to ${formatValue(maxClockHz, 'Hz')}`
        : '';
    return `${describeRate(byte)}${pace}`;
  },
  TB1: (byte) =>
    (byte & 31) === 0 ? 'VPP is not connected' : `VPP of ${byte & 31} V, at up to ${25 * 2 ** ((byte >> 5) & 3)} mA`,
  TC1: (byte) =>
    byte === 255 ? 'N = 255: the least guard time, 12 etu in T=0 and 11 etu in T=1' : `Extra guard time N = ${byte}`,
  TA2: (byte) =>
    `Specific mode T=${byte & 15}, with ${byte & 0x10 ? 'implicit parameters' : 'the parameters of the interface bytes'}; it ${byte & 0x80 ? 'cannot' : 'can'} change mode`,
  TB2: (byte) => `VPP of ${byte / 10} V`,
  TC2: (byte) => `Waiting time integer WI = ${byte}, for T=0`,
  'TA T=1': (byte) => `IFSC = ${byte}: the most bytes of information in a block to the card`,
  'TB T=1': (byte) => `BWI = ${byte >> 4}, CWI = ${byte & 15}: CWT is ${11 + 2 ** (byte & 15)} etu`,
  'TC T=1': (byte) => `Blocks end in ${byte & 1 ? 'a CRC' : 'an LRC'}`,
  [`TA T=${GLOBAL}`]: (byte) => `Class ${classesIn(byte).join(', ') || 'not named'}; ${CLOCK_STOP_WORDS[byte >> 6]}`,
  [`TB T=${GLOBAL}`]: (byte) =>
    byte === 0 ? 'C6 is not used' : `${byte & 0x80 ? 'Proprietary' : 'Standard'} use of C6`,
};

function interfaceParts({ groups }: Atr): AtrPart[] {
  const seen = new Set<string>();
  return groups.flatMap((group, index) =>
    INTERFACE_BYTES.flatMap((field) => {
      const byte = group[field];
      if (byte === undefined) return [];
      const name = `${field.toUpperCase()}${index + 1}`;
      const hex = toHex([byte]);
      if (field === 'td') {
        const offer = (byte & 15) === GLOBAL ? 'T=15: global bytes follow' : `Offers T=${byte & 15}`;
        return { name, hex, meaning: `${offer}; ${announced(byte, index + 2)}` };
      }
      const protocol = protocolOfGroup(groups, index);
      const key = protocol === undefined ? name : `${field.toUpperCase()} T=${protocol}`;
      const meaning = seen.has(key) ? undefined : MEANINGS[key]?.(byte);
      seen.add(key);
      return { name, hex, meaning: meaning ?? `For T=${protocol}; ISO/IEC 7816-3 gives it no meaning` };
    }),
  );
}

function part(bytes: Uint8Array, meaning: string, textAt = 0): AtrPart[] {
  const text = String.fromCharCode(...bytes.subarray(textAt));
  const reading = /^[ -~]{3,}$/.test(text) ? `: "${text}"` : '';
  return bytes.length > 0 ? [{ name: 'Historical', hex: toHex(bytes), meaning: meaning + reading }] : [];
}

function historicalParts(bytes: Uint8Array): AtrPart[] {
  const [category = 0xff] = bytes;
  if (category === 0x10) return part(bytes, 'A reference to DIR data');
  if (category !== 0 && category !== 0x80)
    return part(bytes, category >> 4 === 8 ? 'Reserved format' : 'Proprietary format');
  const end = category === 0 ? Math.max(1, bytes.length - 3) : bytes.length;
  const parts = part(
    bytes.subarray(0, 1),
    `Compact TLV objects follow${category === 0 ? ', then three bytes of status' : ''}`,
  );
  for (let at = 1; at < end; ) {
    const next = at + 1 + (bytes[at]! & 15);
    const tag = bytes[at]! >> 4;
    const meaning = next > end ? 'Not a whole compact TLV object' : (COMPACT_TAGS[tag] ?? `Object with tag ${tag}`);
    parts.push(...part(bytes.subarray(at, Math.min(next, end)), meaning, 1));
    at = next;
  }
  return [...parts, ...part(bytes.subarray(end), 'Life cycle status and status word')];
}

/** The parts hold every byte once, in order. */
export function explainAtr(bytes: Uint8Array, atr: Atr): AtrPart[] {
  const { convention, historicalAt, historicalCount, hasCheckByte, length } = atr;
  const span = (name: string, from: number, to: number, meaning: string): AtrPart[] =>
    from < bytes.length ? [{ name, hex: toHex(bytes.subarray(from, to)), meaning }] : [];
  const isRight = xorOf(bytes.subarray(1, length)) === 0;
  return [
    ...span('TS', 0, 1, convention ? `The ${convention} convention` : 'Neither convention'),
    ...span('T0', 1, 2, `${counted(historicalCount, 'historical byte')}; ${announced(bytes[1] ?? 0, 1)}`),
    ...interfaceParts(atr),
    ...historicalParts(bytes.subarray(historicalAt, historicalAt + historicalCount)),
    ...(hasCheckByte ? span('TCK', length - 1, length, `Check byte, ${isRight ? 'right' : 'wrong'}`) : []),
    ...span('Extra', length, bytes.length, 'Beyond the announced length'),
  ];
}
