// The cycles of automatic mode alternation, in a record of the device's field.
import type { FieldRecord, Trace } from '../../core/evidence.ts';
import type { Figure } from '../../core/figure.ts';
import type { Interval } from '../../core/iso14443/line-code.ts';
import type { JudgedMeasurement } from '../../core/judging/measurement.ts';

/** From one beginning of PCD Mode to the next (8.3.2). */
export interface Cycle extends Interval {
  /** Where PCD Mode ends and PICC Mode begins. */
  turn: number;
}

export function fieldIn({ field }: Trace): FieldRecord {
  if (!field) throw new Error('The instrument did not report when the sample’s field was on.');
  return field;
}

/** Whole cycles only. A field that was on when the watch began has no known beginning. */
export function cyclesIn({ start, on, resolution }: FieldRecord): Cycle[] {
  return on.flatMap((each, index) => {
    const next = on[index + 1];
    return next && each.start > start + resolution ? [{ start: each.start, turn: each.end, end: next.start }] : [];
  });
}

/** The field on and off, with the worst instance of each judged time marked. */
export function timeLine({ start, end, on }: FieldRecord, judged: readonly JudgedMeasurement[]): Figure {
  const corners = [
    [start, 0],
    ...on.flatMap((each) => [
      [each.start, 0],
      [each.start, 1],
      [each.end, 1],
      [each.end, 0],
    ]),
    [end, 0],
  ] as const;
  const marked = judged.flatMap(({ label, worst, verdict }) =>
    worst?.start === undefined || worst.end === undefined
      ? []
      : [{ label, x0: worst.start - start, x1: worst.end - start, verdict }],
  );
  return {
    title: 'The sample’s own field',
    x: { label: 'Time', unit: 's', range: [0, end - start] },
    y: { label: 'Field off (0) and on (1)', unit: 'ratio', range: [-0.1, 1.8] },
    series: [
      {
        name: 'Field',
        style: 'line',
        x: corners.map(([time]) => time! - start),
        y: corners.map(([, level]) => level!),
      },
    ],
    spans: marked.map((span, index) => ({ ...span, y: 1.15 + 0.3 * index })),
  };
}
