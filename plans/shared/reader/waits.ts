// How long the reader waited, measured in the traces of scenarios.

import { delaysOf, type TimedFrame } from '../../../core/analysis/delays.ts';
import { QUANTITIES } from '../../../core/analysis/quantities.ts';
import { etuOf } from '../../../core/iso14443/constants.ts';
import type { NamedFrame } from '../../../core/iso14443/frame.ts';
import type { Gap } from '../../../core/iso14443/gaps.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Played } from '../scenario-procedure.ts';

export const WAITS = {
  beforeA: { name: 'pcd.pauseBeforeA', label: 'Plain field between Type B and a Type A request' },
  beforeB: { name: 'pcd.pauseBeforeB', label: 'Plain field between Type A and a Type B request' },
  startUp: { name: 'pcd.startUpWait', label: 'Wait after the ATS' },
  forAnswer: { name: 'pcd.answerWait', label: 'Wait for an answer that does not come' },
} as const;

/** Every trace must show the wait at least once. */
export function waitIn(
  played: readonly Played[],
  quantity: Pick<Measurement, 'name' | 'label'>,
  gapsOf: (frames: readonly NamedFrame[]) => (Gap & Pick<Instance, 'resolution'>)[],
): Measurement {
  const instances = played.flatMap(({ scenario: { key, title }, trace, frames }): Instance[] => {
    if (trace.sniffed === 'unreliable') return [{ value: Number.NaN, doubt: 'the trace has no usable times' }];
    const gaps = gapsOf(frames);
    if (gaps.length === 0) return [{ value: Number.NaN, doubt: `the trace of “${title}” does not show it` }];
    return gaps.map(({ frame, start, end, context, resolution = 0 }) => ({
      value: end - start,
      start,
      end,
      context,
      // A frame that was lost makes a wait look longer than it was.
      doubt: trace.doubt,
      resolution: resolution + (trace.resolution ?? 0),
      spot: { trace: key, title: `${title}, frame ${frame + 1}`, frame },
    }));
  });
  return { ...quantity, unit: 's', instances };
}

/** A trace tells only where a Type B card's EOF ends. It began 10 to 11 etu earlier. */
function timed(frame: NamedFrame): TimedFrame {
  if (frame.type !== 'B' || frame.direction !== 'picc') return { frame };
  const { start, end, tr1 = 0, bitRate } = frame;
  const sof = { start: start + tr1, end: start + tr1 };
  return { frame, framing: { sof, characters: [], eof: { start: end - 10.5 * etuOf(bitRate), end } } };
}

/** One of the delays that the analyser measures in a waveform, from frames alone. */
export function delayIn(played: readonly Played[], name: 'pcd.fdt' | 'pcd.requestGuard' | 'pcd.tr2'): Measurement {
  return waitIn(played, { name, label: QUANTITIES[name].label }, (frames) =>
    [...delaysOf(frames.map(timed), { resolution: 0, stretch: 1, drift: 0 })]
      .filter(({ quantity }) => quantity === name)
      .map(({ start = 0, end = 0, context }) => {
        const resolution = Number(context?.etu ?? 0) / 2;
        return { frame: frames.findIndex((frame) => frame.start === end), start, end, context, resolution };
      }),
  );
}
