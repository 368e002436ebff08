// The times between frames (ISO/IEC 14443-3, 6.1.2 to 6.1.4, 7.1.6 and 7.1.7).
import { fromHex } from '../hex.ts';
import { blockOf } from '../iso14443/apdus.ts';
import { etuOf, periods } from '../iso14443/constants.ts';
import type { Framing } from '../iso14443/demodulate/ticks.ts';
import type { NamedFrame } from '../iso14443/frame.ts';
import { isRequest } from '../iso14443/naming.ts';
import { frameWaitingTime, MAX_FWI } from '../iso14443/parameters.ts';
import { frameDelayAfter, subcarrierPeriods } from '../iso14443/transmission.ts';
import { decodeAtqb, decodeAttrib } from '../iso14443/type-b.ts';
import type { Context } from '../judging/limit.ts';
import type { Measured, Quantity } from './quantities.ts';

export interface TimedFrame {
  frame: NamedFrame;
  framing?: Framing;
  /** Type A from the reader: where its last pause rises through the low threshold. */
  lastRise?: number;
  /** Seconds by which its edges are less certain than the clock's. */
  resolution?: number;
}

export interface Clock {
  /** Of one edge, in seconds. */
  resolution: number;
  /** The carrier's nominal frequency over its true one. Cards count its periods. */
  stretch: number;
  /** How far `stretch` may be off. */
  drift: number;
}

const ANSWERED_AT_ONCE = ['REQA', 'WUPA', 'ANTICOLLISION', 'SELECT'];
/** In subcarrier periods, by the two bits of ATTRIB's Param 1. The fourth code is RFU. */
const LEAST_TR0 = [64, 48, 16, 64];
const LEAST_TR1 = [80, 64, 16, 80];

/** What a Type B reader and card have agreed on, as far as the record shows it. */
interface Agreed {
  param1?: number;
  fwi?: number;
  tr2Code?: number;
}

function agreedAfter(frame: NamedFrame, agreed: Agreed): Agreed {
  if (frame.type !== 'B' || !frame.crcOk) return agreed;
  if (isRequest(frame)) return { param1: 0 };
  const body = fromHex(frame.hex).subarray(0, -2);
  if (frame.name === 'ATTRIB') return { ...agreed, param1: decodeAttrib(body)?.param1 };
  const atqb = frame.name === 'ATQB' ? decodeAtqb(body) : undefined;
  return atqb ? { param1: 0, fwi: atqb.fwi, tr2Code: (atqb.protocolType >> 1) & 3 } : agreed;
}

export function* delaysOf(frames: readonly TimedFrame[], clock: Clock): Generator<Measured> {
  let agreed: Agreed = {};
  let request: NamedFrame | undefined;
  for (const [n, { frame, framing, resolution = 0 }] of frames.entries()) {
    const { type, bitRate, direction } = frame;
    const between = (quantity: Quantity, start: number, end: number, context: Context = {}): Measured => ({
      quantity,
      value: end - start,
      start,
      end,
      resolution: clock.resolution + Math.max(resolution, frames[n - 1]?.resolution ?? 0) + clock.drift * (end - start),
      context: { type, bitRate, ...context },
    });
    /** A time that ATTRIB may have shortened cannot be judged without that ATTRIB. */
    const negotiated = (measured: Measured, table: number[], shift: number): Measured => {
      const least = subcarrierPeriods(table[((agreed.param1 ?? 0) >> shift) & 3]!);
      const unseen = agreed.param1 === undefined && frame.name !== 'ATQB';
      const mayBeAllowed = unseen && measured.value <= least && measured.value > subcarrierPeriods(Math.min(...table));
      const doubt = mayBeAllowed ? 'the ATTRIB that may allow so short a time is not in the record' : undefined;
      return { ...measured, context: { ...measured.context, least }, doubt };
    };

    if (type === 'A' && isRequest(frame)) {
      if (request) yield between('pcd.requestGuard', request.start, frame.start);
      request = frame;
    }
    if (direction === 'picc' && framing)
      yield negotiated(between('picc.tr1', frame.start, framing.sof.start), LEAST_TR1, 4);

    const before = frames[n - 1];
    const previous = before?.frame;
    if (before && previous?.type === type && previous.direction !== direction && !previous.damage) {
      if (type === 'A' && direction === 'pcd') {
        yield between('pcd.fdt', previous.end, frame.start);
      } else if (type === 'A') {
        const from = before.lastRise ?? previous.end;
        const after = ANSWERED_AT_ONCE.includes(previous.name) ? 0 : (frame.start - from) / clock.stretch - periods(64);
        const context = { readerRate: previous.bitRate, nominal: frameDelayAfter(previous, after) * clock.stretch };
        const doubt = before.lastRise === undefined ? 'the end of the last pause cannot be timed' : undefined;
        yield { ...between('picc.fdt', from, frame.start, context), doubt };
      } else if (direction === 'picc') {
        const block = blockOf(previous);
        const wtxm = block?.kind === 'S(WTX)' ? Number.parseInt(block.inf, 16) & 0x3f : 1;
        const context = { frame: frame.name, fwt: frameWaitingTime(agreed.fwi ?? MAX_FWI, wtxm || 1) };
        yield negotiated(between('picc.tr0', previous.end, frame.start, context), LEAST_TR0, 6);
      } else if (before.framing?.eof) {
        const context = { etu: etuOf(previous.bitRate), tr2Code: agreed.tr2Code ?? 0 };
        yield between('pcd.tr2', before.framing.eof.start, frame.start, context);
      }
    }
    agreed = agreedAfter(frame, agreed);
  }
}
