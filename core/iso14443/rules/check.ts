import { fromHex } from '../../hex.ts';
import type { NamedFrame } from '../frame.ts';
import { damageOf, formatObjections } from './format.ts';
import type { RuleFinding } from './rule.ts';
import { Session } from './session.ts';

/** Checks every frame, of reader and card, against the rules of ISO/IEC 14443-3 and -4 that need no timing. */
export function checkRules(frames: readonly NamedFrame[]): RuleFinding[] {
  const sessions = { A: new Session(), B: new Session() };
  return frames.flatMap((frame, index) => {
    const session = sessions[frame.type];
    const bytes = fromHex(frame.hex);
    const body = frame.crcOk ? bytes.subarray(0, -2) : bytes;
    const damage = damageOf(frame, bytes, frames[index - 1]);
    if (damage) session.lose();
    const objections = damage ? [damage] : [...formatObjections(frame, body), ...session.follow(frame, body)];
    return objections.map((objection) => ({ ...objection, frame: index, direction: frame.direction }));
  });
}

export function describeFinding({ expected, received, source }: RuleFinding): string {
  return `Expected ${expected}, but received ${received} (${source}).`;
}
