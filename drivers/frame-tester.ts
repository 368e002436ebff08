// A card tester made of a reader that passes frames on. It can tell what came, and in which order, but not when.
import type { Player } from '../core/bench/bench.ts';
import { type CardTester, TESTER_ABILITIES } from '../core/bench/card-roles.ts';
import { InstrumentError } from '../core/errors.ts';
import type { Trace } from '../core/evidence.ts';
import { CARD_TYPES } from '../core/iso14443/constants.ts';
import type { Frame } from '../core/iso14443/frame.ts';
import type { ReaderOrder } from '../core/iso14443/test-signal.ts';
import { durationOf, timingOf } from '../core/iso14443/transmission.ts';
import { NEVER, pause } from './waiting.ts';

export interface Heard {
  answer?: Pick<Frame, 'hex' | 'lastByteBits' | 'parityOk' | 'damage'>;
  /** Why neither the answer nor the silence can be relied on. */
  doubt?: string;
}

export interface FrameRadio {
  /** Does nothing if it is so already. */
  switchField(on: boolean, signal: AbortSignal): Promise<void>;
  /** Sends the bytes as they are, and returns those of the answer, CRC included. */
  transceive(order: ReaderOrder, signal: AbortSignal): Promise<Heard>;
}

const REPEAT_MS = 20;

/** What every such tester can do. */
export const FRAME_ABILITIES: readonly string[] = [
  ...CARD_TYPES.map((type) => TESTER_ABILITIES.link(type, 106)),
  TESTER_ABILITIES.rawFrames,
];

export function frameTester(radio: FrameRadio): Player<CardTester> {
  let now = 0;
  let repeating: { stop: AbortController; ended: Promise<unknown> } | undefined;

  async function stopRepeating(): Promise<void> {
    repeating?.stop.abort();
    await repeating?.ended;
    repeating = undefined;
  }

  /** The times are the nominal ones, which keep the frames in order. */
  async function carryOut(order: ReaderOrder, trace: Trace, signal: AbortSignal): Promise<void> {
    const { direction, type, bitRate, hex, lastByteBits, parityOk, fieldOff } = order;
    if (bitRate !== 106 || order.modulation || order.typeBFraming)
      throw new InstrumentError('This card tester sends only its own waveform, at 106 kbit/s.');
    if (fieldOff !== undefined) {
      await radio.switchField(false, signal);
      await pause(Math.ceil(1000 * fieldOff), signal);
    }
    await radio.switchField(true, signal);
    await pause(Math.ceil(1000 * order.delay), signal);
    const { answer, doubt } = await radio.transceive(order, signal);

    const fieldOnAt = fieldOff === undefined ? undefined : now + fieldOff;
    const start = (fieldOnAt ?? now) + order.delay;
    const oddities = {
      ...(lastByteBits && { lastByteBits }),
      ...(parityOk === false && { parityOk }),
      ...(fieldOnAt && { fieldOnAt }),
    };
    const sent: Frame = { start, end: start + durationOf(order), direction, type, bitRate, hex, ...oddities };
    trace.frames.push(sent);
    now = sent.end + order.listen;
    if (doubt) trace.doubt = doubt;
    if (!answer) return;
    const heard = { ...answer, direction: 'picc', type, bitRate } as const;
    const begins = sent.end + timingOf(heard, {}, sent).delay;
    now = begins + durationOf(heard);
    trace.frames.push({ ...heard, start: begins, end: now });
  }

  async function exchange(orders: readonly ReaderOrder[], signal: AbortSignal): Promise<Trace> {
    const trace: Trace = { kind: 'trace', origin: 'instrument', frames: [], sniffed: 'unreliable', resolution: 1 };
    for (const order of orders) await carryOut(order, trace, signal);
    return trace;
  }

  return {
    device: {
      exchange: (orders, signal) => stopRepeating().then(() => exchange(orders, signal)),
      async keepSending(order, signal) {
        await stopRepeating();
        await exchange([order], signal);
        const stop = new AbortController();
        async function repeat(): Promise<never> {
          for (;;) await pause(REPEAT_MS, stop.signal).then(() => exchange([order], NEVER));
        }
        // A repetition that fails ends them, and the next call meets the same trouble.
        repeating = { stop, ended: repeat().catch(() => undefined) };
      },
    },
    makeSafe: () => stopRepeating().then(() => radio.switchField(false, NEVER)),
  };
}
