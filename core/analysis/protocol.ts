// What frames show without their timing, whether they were decoded or sniffed.
import type { NamedFrame } from '../iso14443/frame.ts';
import { checkRules, describeFinding } from '../iso14443/rules/check.ts';
import type { RuleFinding } from '../iso14443/rules/rule.ts';
import { counted } from '../units.ts';
import type { Measured } from './quantities.ts';

export interface ProtocolAnalysis {
  findings: RuleFinding[];
  measured: Measured[];
  problems: string[];
}

/** A damaged or unexpected frame may be the fault of whoever listened, so it rules out a pass and fails nobody. */
export function analyseProtocol(frames: readonly NamedFrame[]): ProtocolAnalysis {
  const findings = checkRules(frames);
  const violations = findings.filter(({ kind }) => kind === 'violation');
  const counts = frames.map(() => 0);
  for (const { frame } of violations) counts[frame]!++;
  const [first, ...others] = findings.filter(({ kind }) => kind !== 'violation');
  const more =
    others.length > 0
      ? ` There ${others.length === 1 ? 'is' : 'are'} ${counted(others.length, 'more such finding')}.`
      : '';
  return {
    findings,
    measured: frames.map(({ direction, start, end }, n) => ({
      quantity: `${direction}.violations`,
      value: counts[n]!,
      start,
      end,
    })),
    problems: first ? [`Frame ${first.frame + 1}: ${describeFinding(first)}${more}`] : [],
  };
}
