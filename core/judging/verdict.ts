/** From the mildest to the most severe. Anything undecided outranks a pass, so it cannot hide behind one. */
export const VERDICTS = ['not-applicable', 'pass', 'not-run', 'blocked', 'inconclusive', 'error', 'fail'] as const;

export type Verdict = (typeof VERDICTS)[number];

export const VERDICT_WORDS: Record<Verdict, string> = {
  'not-applicable': 'Not applicable',
  pass: 'Pass',
  'not-run': 'Not run',
  blocked: 'Blocked',
  inconclusive: 'Inconclusive',
  error: 'Error',
  fail: 'Fail',
};

export function severityOf(verdict: Verdict): number {
  return VERDICTS.indexOf(verdict);
}

/** The most severe of the verdicts. No verdicts at all is `not-run`, never a pass. */
export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.length === 0) return 'not-run';
  return verdicts.reduce((worst, verdict) => (severityOf(verdict) > severityOf(worst) ? verdict : worst));
}

export function isDecided(verdict: Verdict): boolean {
  return verdict === 'pass' || verdict === 'fail';
}
