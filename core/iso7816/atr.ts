// The answer to reset (ISO/IEC 7816-3:2006, 8).
import { toHex } from '../hex.ts';
import { counted } from '../units.ts';
import {
  CLOCK_STOPS,
  type ClockStop,
  type Convention,
  DEFAULT_IFS,
  DEFAULT_RATE,
  rateOf,
  VOLTAGE_CLASSES,
  type VoltageClass,
  xorOf,
} from './parameters.ts';

export const MAX_ATR_BYTES = 33;
export const TS: Record<Convention, number> = { direct: 0x3b, inverse: 0x3f };
export const INTERFACE_BYTES = ['ta', 'tb', 'tc', 'td'] as const;
/** The "protocol" that announces global bytes. */
export const GLOBAL = 15;

/** TAi, TBi, TCi and TDi of one i. */
export type Group = Partial<Record<(typeof INTERFACE_BYTES)[number], number>>;

export interface AtrLayout {
  groups: Group[];
  /** Where the historical bytes start, and how many T0 announces. */
  historicalAt: number;
  historicalCount: number;
  hasCheckByte: boolean;
  /** As far as the bytes so far announce it. */
  length: number;
}

export interface Atr extends AtrLayout {
  convention?: Convention;
  /** In the order offered, without T=15. */
  protocols: number[];
  /** TA1. */
  rate: number;
  /** N. */
  extraGuard: number;
  hasGlobalBytes: boolean;
  /** TA2. */
  specific?: { protocol: number; implicit: boolean };
  wi: number;
  ifsc: number;
  cwi: number;
  bwi: number;
  crc: boolean;
  clockStop: ClockStop;
  /** Absent without a class indicator. */
  classes?: VoltageClass[];
  /** Absent where TB1 is, or says that VPP is not connected. */
  programming?: { volts: number; amperes: number };
  /** Wrong TS, length or check byte: it is no ATR. */
  problems: string[];
  /** It is well formed, but uses a reserved or forbidden code. */
  warnings: string[];
}

export function layoutOf(bytes: ArrayLike<number>): AtrLayout {
  const groups: Group[] = [];
  let at = 2;
  for (let indicator: number | undefined = bytes[1]; indicator !== undefined; indicator = groups.at(-1)!.td) {
    const group: Group = {};
    for (const [bit, name] of INTERFACE_BYTES.entries()) if (indicator & (0x10 << bit)) group[name] = bytes[at++];
    groups.push(group);
  }
  const historicalCount = (bytes[1] ?? 0) & 15;
  const hasCheckByte = groups.some(({ td = 0 }) => (td & 15) !== 0);
  const length = at + historicalCount + Number(hasCheckByte);
  return { groups, historicalAt: at, historicalCount, hasCheckByte, length };
}

/** The protocol to which the bytes of a group belong. The first two groups have none. */
export function protocolOfGroup(groups: readonly Group[], index: number): number | undefined {
  return index < 2 ? undefined : groups[index - 1]!.td! & 15;
}

function problemsIn(bytes: Uint8Array, { length, hasCheckByte, historicalAt }: AtrLayout): string[] {
  const problems: string[] = [];
  const [ts] = bytes;
  if (ts !== undefined && ts !== TS.direct && ts !== TS.inverse) {
    const hint = ts === 0x03 ? ' A UART set to the direct convention reads the inverse 3F so.' : '';
    problems.push(`TS is ${toHex([ts])}, not 3B or 3F.${hint}`);
  }
  const missing = length - bytes.length;
  if (bytes.length < historicalAt) problems.push('It is too short: it ends before its interface bytes do.');
  else if (missing === 1 && hasCheckByte && xorOf(bytes.subarray(1)) !== 0)
    problems.push('It is too short: the check byte TCK is missing.');
  else if (missing > 0)
    problems.push(`It is too short: ${counted(missing, 'byte')} of the ${length} announced missing.`);
  else if (missing === -1 && !hasCheckByte && xorOf(bytes.subarray(1)) === 0)
    problems.push('It is too long: it ends in a check byte, which must be absent when only T=0 is offered.');
  else if (missing < 0) problems.push(`It is too long: ${counted(-missing, 'byte')} beyond the ${length} announced.`);
  if (hasCheckByte && missing <= 0 && xorOf(bytes.subarray(1, length)) !== 0) {
    const right = xorOf(bytes.subarray(1, length - 1));
    problems.push(`The check byte TCK is ${toHex([bytes[length - 1]!])}, but must be ${toHex([right])}.`);
  }
  if (length > MAX_ATR_BYTES) problems.push(`It announces ${length} bytes, and at most ${MAX_ATR_BYTES} are allowed.`);
  return problems;
}

function warningsOn({ groups, rate, wi, ifsc, bwi, classes }: Omit<Atr, 'warnings'>): string[] {
  const { f, d } = rateOf(rate);
  const offered = groups.flatMap(({ td }) => (td === undefined ? [] : td & 15));
  return [
    !f && 'TA1 has a reserved FI.',
    !d && 'TA1 has a reserved DI.',
    offered[0] === GLOBAL && 'TD1 must not indicate T=15.',
    offered.some((each, index) => each < (offered[index - 1] ?? 0)) && 'The protocols are not in ascending order.',
    wi === 0 && 'TC2 has the reserved WI = 0.',
    (ifsc === 0 || ifsc === 255) && `IFSC = ${ifsc} is reserved.`,
    bwi > 9 && `BWI = ${bwi} is reserved.`,
    classes?.length === 0 && 'The class indicator names no class.',
  ].filter((each) => each !== false);
}

export function classesIn(indicator: number): VoltageClass[] {
  return VOLTAGE_CLASSES.filter((_, bit) => indicator & (1 << bit));
}

/** Takes any bytes. What is absent gets its default. */
export function parseAtr(bytes: Uint8Array): Atr {
  const layout = layoutOf(bytes);
  const { groups } = layout;
  const [first = {}, second = {}] = groups;
  const firstFor = (protocol: number, name: keyof Group): number | undefined =>
    groups.find((group, index) => protocolOfGroup(groups, index) === protocol && group[name] !== undefined)?.[name];
  const offered = [...new Set(groups.flatMap(({ td }) => (td === undefined ? [] : td & 15)))];
  const protocols = offered.filter((each) => each !== GLOBAL);
  const waits = firstFor(1, 'tb') ?? 0x4d;
  const indicator = firstFor(GLOBAL, 'ta');
  const { tb: tb1 = 0 } = first;
  const volts = second.tb === undefined ? tb1 & 31 : second.tb / 10;
  const atr = {
    ...layout,
    convention: (['direct', 'inverse'] as const).find((each) => TS[each] === bytes[0]),
    protocols: protocols.length > 0 ? protocols : [0],
    rate: first.ta ?? DEFAULT_RATE,
    extraGuard: first.tc ?? 0,
    hasGlobalBytes: offered.includes(GLOBAL),
    specific: second.ta === undefined ? undefined : { protocol: second.ta & 15, implicit: (second.ta & 0x10) !== 0 },
    wi: second.tc ?? 10,
    ifsc: firstFor(1, 'ta') ?? DEFAULT_IFS,
    cwi: waits & 15,
    bwi: waits >> 4,
    crc: ((firstFor(1, 'tc') ?? 0) & 1) === 1,
    clockStop: CLOCK_STOPS[(indicator ?? 0) >> 6]!,
    classes: indicator === undefined ? undefined : classesIn(indicator),
    programming: volts > 0 ? { volts, amperes: 0.025 * 2 ** ((tb1 >> 5) & 3) } : undefined,
    problems: problemsIn(bytes, layout),
  };
  return { ...atr, warnings: warningsOn(atr) };
}

export type AtrContent = Pick<Atr, 'protocols'> &
  Partial<Pick<Atr, 'convention' | 'rate' | 'extraGuard' | 'wi' | 'ifsc' | 'cwi' | 'bwi' | 'crc' | 'clockStop'>> &
  Pick<Atr, 'classes' | 'programming'> & { historical?: readonly number[] };

/** An ATR for the negotiable mode. `protocols` ascend. */
export function encodeAtr(content: AtrContent): Uint8Array {
  const { protocols, classes, programming, clockStop = 'none', cwi = 13, bwi = 4, historical = [] } = content;
  const tb = programming && (Math.log2(programming.amperes / 0.025) << 5) | programming.volts;
  const groups: (Group & { protocol?: number })[] = [
    { ta: content.rate, tb, tc: content.extraGuard },
    { protocol: protocols[0], tc: content.wi },
  ];
  if (protocols.includes(1))
    groups.push({ protocol: 1, ta: content.ifsc, tb: (bwi << 4) | cwi, tc: content.crc ? 1 : undefined });
  if (classes) {
    const bits = classes.reduce((sum, each) => sum | (1 << VOLTAGE_CLASSES.indexOf(each)), 0);
    groups.push({ protocol: GLOBAL, ta: (CLOCK_STOPS.indexOf(clockStop) << 6) | bits });
  }
  const body = groups.flatMap(({ protocol = historical.length, ta, tb, tc }, index) => {
    const present = [ta, tb, tc, groups[index + 1]];
    const indicator = present.reduce<number>(
      (sum, each, bit) => (each === undefined ? sum : sum | (0x10 << bit)),
      protocol,
    );
    return [indicator, ta, tb, tc].filter((byte) => byte !== undefined);
  });
  body.push(...historical);
  const hasCheckByte = groups.some(({ protocol }) => protocol);
  return Uint8Array.from([TS[content.convention ?? 'direct'], ...body, ...(hasCheckByte ? [xorOf(body)] : [])]);
}
