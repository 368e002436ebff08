// Automatic mode alternation (ISO/IEC 14443-3, 5.1): one round of the reader's own polling, then the field is off.
import type { Trace } from '../../../core/evidence.ts';
import type { BitRate } from '../../../core/iso14443/constants.ts';
import type { Frame } from '../../../core/iso14443/frame.ts';
import type { Interval } from '../../../core/iso14443/line-code.ts';
import type { Random } from '../../../core/random.ts';
import { poll } from '../reader/firmware/activation.ts';
import { Radio } from '../reader/firmware/radio.ts';
import { type LineEnd, VirtualLine } from '../virtual-line.ts';
import type { PxdModel } from './pxd-model.ts';

const ONE_ROUND = 1e-9;
const FIELD_RESET = 6e-3;
const SELECT = '00A4040000';

/** Whatever is at the other end of the line. It returns when it has heard enough. */
export type Listener = (end: LineEnd<Frame>) => Promise<{ frames: Frame[]; end: number }>;

export function listeningFor(seconds: number): Listener {
  return async ({ take }) => {
    const frames: Frame[] = [];
    for (let frame = await take(seconds); frame; frame = await take(seconds)) frames.push(frame);
    return { frames, end: seconds };
  };
}

/** The field first comes on after `firstOn` seconds. */
export async function alternate(
  model: PxdModel,
  bitRates: readonly BitRate[],
  random: Random,
  firstOn: number,
  listener: Listener,
): Promise<Trace> {
  const line = new VirtualLine<Frame>();
  const radio = new Radio(model, { line, isAudible: () => true });
  const on: Interval[] = [];
  let watched = true;
  const listening = listener(line.tester).finally(() => {
    watched = false;
    line.tester.leave();
  });
  listening.catch(() => undefined);

  for (let pause = firstOn; watched; ) {
    await line.device.take(line.now + pause);
    const start = line.now;
    const card = await poll(radio, bitRates, ONE_ROUND);
    const lost = card && (await card.exchange(SELECT)) === undefined;
    const stays = lost && model['stays-in-pcd-mode'];
    on.push({ start, end: stays ? Infinity : line.now });
    if (stays) break;
    pause = lost && model['restarts-in-pcd-mode'] ? FIELD_RESET : model.piccMode + model.piccModeSpread * random();
  }
  line.device.leave();

  const { frames, end } = await listening;
  const seen = on.filter(({ start }) => start < end).map((each) => ({ ...each, end: Math.min(each.end, end) }));
  return { kind: 'trace', origin: 'simulated', frames, end, field: { start: 0, end, on: seen, resolution: 0 } };
}
