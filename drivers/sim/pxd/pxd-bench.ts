// A reader bench and a card bench around one device. It is in whichever mode the instrument at work needs.
import type { Players } from '../../../core/bench/bench.ts';
import type { CardTester } from '../../../core/bench/card-roles.ts';
import type { PxdDesign } from '../../../core/bench/simulated-device.ts';
import type { FieldRecord, Trace } from '../../../core/evidence.ts';
import { AS_CARD } from '../../../core/iso14443/dialect.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import type { ReaderOrder } from '../../../core/iso14443/test-signal.ts';
import { seededRandom } from '../../../core/random.ts';
import { playScenario } from '../../../core/scenario/play.ts';
import { testerOn } from '../air.ts';
import { cardBench } from '../card/card-bench.ts';
import { readerBench } from '../reader/reader-bench.ts';
import { alternate, type Listener, listeningFor } from './alternation.ts';
import type { PxdModel } from './pxd-model.ts';

/** Seconds from the start of a watch to the device's next PCD Mode. */
const PHASE = 0.1;

type Alternate = (firstOn: number, listener: Listener) => Promise<Trace>;

/** To the card in it, each PICC Mode is a fresh field. */
function testerAround(tester: CardTester, model: PxdModel, alternating: Alternate): CardTester {
  /** The tester has met it in automatic mode alternation, and not let it go since. */
  let held = false;

  async function fieldBetween(start: number, end: number): Promise<FieldRecord> {
    const { field } = await alternating(model.resumesAfter, listeningFor(end - start));
    const on = field!.on.map((each) => ({ start: start + each.start, end: Math.min(end, start + each.end) }));
    return { start, end, on, resolution: 0 };
  }

  async function carryOut(order: ReaderOrder, signal: AbortSignal): Promise<Pick<Trace, 'frames' | 'field'>> {
    const { sampleField, fieldOff, delay } = order;
    const wandersOff = held && fieldOff === undefined && delay > model.patience;
    const fresh = sampleField ? { fieldOff: PHASE } : wandersOff ? { fieldOff: 0 } : {};
    const { frames } = await tester.exchange([{ ...order, ...fresh }], signal);
    const [{ fieldOnAt = 0, ...sent }, ...answer] = frames as [Frame, ...Frame[]];
    const released = held && !sampleField && fieldOff !== undefined;
    held = sampleField !== undefined || (held && !released);
    if (sampleField) return { frames: [{ ...sent, sampleFieldOffAt: fieldOnAt }, ...answer] };
    if (wandersOff) return { frames: [sent, ...answer] };
    return { frames, field: released ? await fieldBetween(fieldOnAt - fieldOff, fieldOnAt) : undefined };
  }

  return {
    keepSending: tester.keepSending,
    async exchange(orders, signal) {
      const trace: Trace = { kind: 'trace', origin: 'simulated', frames: [] };
      for (const order of orders) {
        const { frames, field } = await carryOut(order, signal);
        trace.frames.push(...frames);
        if (field) trace.field = field;
      }
      return trace;
    },
  };
}

export function pxdBench(design: PxdDesign, model: PxdModel): Players {
  const reader = readerBench(design.reader, model) as Required<Players>;
  const card = cardBench(design.card, model) as Required<Players>;
  const random = seededRandom(14443);
  const alternating: Alternate = (firstOn, listener) =>
    alternate(model, design.reader.bitRates, random, firstOn, listener);
  /** Else it lies in the test PCD assembly. */
  let underProbe = false;
  let watch: (() => Promise<Trace>) | undefined;

  return {
    ...card,
    ...reader,
    chamber: {
      device: {
        async reach(target, signal) {
          await card.chamber.device.reach(target, signal);
          return reader.chamber.device.reach(target, signal);
        },
      },
    },
    positioner: {
      device: {
        async mount(sample, signal) {
          underProbe = false;
          for (const { positioner } of [reader, card]) await positioner.device.mount(sample, signal);
        },
        moveTo(position, signal) {
          underProbe = true;
          return reader.positioner.device.moveTo(position, signal);
        },
      },
    },
    scope: {
      device: { capture: (request, signal) => (underProbe ? reader : card).scope.device.capture(request, signal) },
    },
    fieldMonitor: { device: { record: ({ seconds }) => alternating(PHASE, listeningFor(seconds)) } },
    cardTester: { ...card.cardTester, device: testerAround(card.cardTester.device, model, alternating) },
    cardEmulator: {
      ...reader.cardEmulator,
      device: {
        async arm(scenario, signal) {
          const listener: Listener = (end) => playScenario(scenario, AS_CARD, testerOn(end), signal);
          watch = scenario.watchField ? () => alternating(PHASE, listener) : undefined;
          if (!watch) await reader.cardEmulator.device.arm(scenario, signal);
        },
        collect: (signal) => watch?.() ?? reader.cardEmulator.device.collect(signal),
      },
    },
  };
}
