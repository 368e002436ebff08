import type { Frame } from '../../core/iso14443/frame.ts';
import { durationOf, type Transmission } from '../../core/iso14443/transmission.ts';
import type { Line } from '../../core/scenario/play.ts';
import type { LineEnd } from './virtual-line.ts';

/** A flawless contactless tester, at one end of a virtual line. */
export function testerOn(end: LineEnd<Frame>): Line<Frame, Transmission> {
  let lastEnd = 0;
  let now = 0;
  return {
    async send({ delay, mayBeLateBy: _, ...unsent }) {
      const start = Math.max(now, lastEnd + delay);
      const frame = { ...unsent, start, end: start + durationOf(unsent) };
      end.put(frame);
      now = lastEnd = frame.end;
      return frame;
    },
    async receive(until) {
      const frame = await end.take(until);
      lastEnd = frame?.end ?? lastEnd;
      now = frame?.end ?? until;
      return frame;
    },
  };
}
