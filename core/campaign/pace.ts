import type { Attempt } from './campaign.ts';

const RECENT_STEPS = 200;
const FEWEST_STEPS = 3;
/** A longer gap between two steps is a break, not work. */
const BREAK_S = 30 * 60;

/** Seconds that the steps left will take at the recent pace. Undefined until there is a pace. */
export function secondsLeft(attempts: readonly Attempt[], stepsLeft: number): number | undefined {
  const ends = attempts
    .filter(({ verdict }) => verdict !== 'not-run' && verdict !== 'blocked')
    .slice(-RECENT_STEPS - 1)
    .map(({ endedAt }) => Date.parse(endedAt) / 1000);
  const gaps = ends
    .slice(1)
    .map((end, index) => end - (ends[index] ?? end))
    .filter((gap) => gap >= 0 && gap < BREAK_S);
  return gaps.length < FEWEST_STEPS ? undefined : (stepsLeft * gaps.reduce((a, b) => a + b)) / gaps.length;
}

/** "under a minute", "about 12 min", "about 2 h 5 min". */
export function roughDuration(seconds: number): string {
  if (seconds < 60) return 'under a minute';
  const minutes = Math.round(seconds / 60);
  const parts = [minutes >= 60 && `${Math.floor(minutes / 60)} h`, minutes % 60 > 0 && `${minutes % 60} min`];
  return `about ${parts.filter(Boolean).join(' ')}`;
}
