// Frames in words, for tables.
import { spacedHex, toHex } from '../hex.ts';
import { counted, formatValue } from '../units.ts';
import { parseAtr } from './atr.ts';
import { bytesOf, type End } from './frame.ts';
import { describeRate } from './parameters.ts';
import { type FollowedFrame, violationsIn } from './rules.ts';

export const END_WORDS: Record<End, string> = { reader: 'Reader', card: 'Card' };

export interface FrameInWords {
  start: number;
  end: number;
  from: End;
  name: string;
  /** The bytes that were taken. */
  hex: string;
  explanation: string;
  /** The rules that either end broke in it. */
  findings: string[];
}

const INSTRUCTIONS: Record<string, string> = {
  '20': 'VERIFY',
  '22': 'MANAGE SECURITY ENVIRONMENT',
  '24': 'CHANGE REFERENCE DATA',
  '2A': 'PERFORM SECURITY OPERATION',
  '70': 'MANAGE CHANNEL',
  '82': 'EXTERNAL AUTHENTICATE',
  '84': 'GET CHALLENGE',
  '86': 'GENERAL AUTHENTICATE',
  '88': 'INTERNAL AUTHENTICATE',
  A4: 'SELECT',
  B0: 'READ BINARY',
  B2: 'READ RECORD',
  C0: 'GET RESPONSE',
  CA: 'GET DATA',
  D6: 'UPDATE BINARY',
  DC: 'UPDATE RECORD',
};

export function instructionOf(command: string): string {
  const ins = command.slice(2, 4);
  return INSTRUCTIONS[ins] ?? `INS ${ins}`;
}

function detailsOf(frame: FollowedFrame): (string | false | undefined)[] {
  const { message, event, lowClocks, vccVolts, clockHz, inferred } = frame;
  const { name, hex, ns, nr, more, error, protocol, rate, single, programming, inf } = message;
  if (inferred) return ['inferred from I/O'];
  if (event === 'deactivation') return [];
  if (event === 'clock stop') return [`for ${formatValue(frame.end - frame.start, 's')}`];
  if (event)
    return [
      vccVolts !== undefined && formatValue(vccVolts, 'V'),
      formatValue(clockHz, 'Hz'),
      lowClocks !== undefined && `RST low for ${lowClocks} cycles`,
    ];
  if (name === 'ATR') {
    const atr = parseAtr(bytesOf(frame));
    return [
      `T=${atr.protocols.join(', T=')}`,
      describeRate(atr.rate),
      atr.convention === 'inverse' && 'inverse convention',
    ];
  }
  if (name.startsWith('PPS'))
    return [protocol !== undefined && `T=${protocol}`, rate !== undefined && describeRate(Number(rate))];
  if (name === 'header') return [instructionOf(String(hex))];
  if (name === 'ACK') return [single === true && 'one byte', programming === true && 'with VPP'];
  if (name === 'I-block') return [`N(S) = ${ns}`, more === true && 'more to come'];
  if (name === 'R-block') return [`N(R) = ${nr}`, error !== 'none' && `${error} error`];
  return [inf !== undefined && `${Number.parseInt(String(inf), 16)}`, name === 'nothing' && 'the other end broke in'];
}

export function framesInWords(frames: readonly FollowedFrame[]): FrameInWords[] {
  const violations = Map.groupBy(violationsIn(frames), ({ frame }) => frame);
  return frames.map((frame, index) => {
    const { start, end, from, message, characters } = frame;
    const refused = characters.filter(({ errorSignal }) => errorSignal);
    const refusals =
      refused.length > 0 &&
      `${counted(refused.length, 'error signal')}, the first for ${spacedHex(toHex([refused[0]!.byte]))}`;
    // Each byte may break the same rule, and the first tells enough.
    const broken = [...Map.groupBy(violations.get(index) ?? [], ({ by }) => by).values()].map(([first]) => first!);
    return {
      start,
      end,
      from,
      name: message.name[0]!.toUpperCase() + message.name.slice(1),
      hex: String(message.hex ?? ''),
      explanation: [...detailsOf(frame), refusals].filter(Boolean).join(' · '),
      findings: broken.map(
        ({ by, expected, received }) => `${END_WORDS[by]}: expected ${expected}, but found ${received}.`,
      ),
    };
  });
}
