import type { Timed } from '../../core/scenario/scenario.ts';

/** A Type A short frame is then 8 px wide. */
const PX_PER_SECOND = 100_000;
/** A trace may hold seconds of silence, so whatever is longer than these is drawn cut. */
const LONGEST_GAP_PX = 56;
const LONGEST_FRAME_PX = 100;
const SHORTEST_FRAME_PX = 3;

export interface Placed {
  x: number;
  width: number;
  /** Where the axis leaves out time: in the gap before the frame, or within it. */
  cuts: number[];
}

export function placeOnAxis(frames: readonly Timed[]): Placed[] {
  let x = 0;
  return frames.map(({ start, end }, index) => {
    const cuts: number[] = [];
    function advance(seconds: number, least: number, most: number): number {
      const px = Math.max(least, Math.min(most, seconds * PX_PER_SECOND));
      if (seconds * PX_PER_SECOND > most) cuts.push(x + px / 2);
      x += px;
      return px;
    }
    advance(start - (frames[index - 1]?.end ?? start), 0, LONGEST_GAP_PX);
    const left = x;
    return { x: left, width: advance(end - start, SHORTEST_FRAME_PX, LONGEST_FRAME_PX), cuts };
  });
}
