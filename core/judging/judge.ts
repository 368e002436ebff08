// The only place where a value meets a limit.
import { formatValue } from '../units.ts';
import {
  contributionsTo,
  type DecisionPolicy,
  type DecisionRule,
  expandedUncertainty,
  SIMPLE_ACCEPTANCE,
} from './decision.ts';
import { type AppliedLimit, formatLimit, type Limit, limitFor } from './limit.ts';
import type { Deviation, Instance, JudgedMeasurement, Measurement, MeasurementVerdict } from './measurement.ts';
import { severityOf, worstVerdict } from './verdict.ts';

/** What pure code made of some evidence, before any limit is consulted. */
export interface Findings {
  measurements: readonly Measurement[];
  /** Faults of the evidence itself. Any of them rules out a pass. */
  problems?: readonly string[];
  /** Why the bench found that the step asks for what cannot occur with this sample. */
  notApplicable?: string;
  /** What a reader of a pass has to know: something that was not checked. */
  remark?: string;
}

export interface Judgement {
  verdict: MeasurementVerdict | 'not-applicable';
  /** Why it is not a pass, or a remark on one. */
  reason?: string;
  measurements: JudgedMeasurement[];
}

type Ruling = Pick<JudgedMeasurement, 'worst' | 'limit' | 'verdict' | 'reason' | 'conditional'>;

/** Absorbs binary rounding, so that 0.1 + 0.2 counts as on a bound of 0.3. */
const ROUNDING = 1e-12;

function marginTo(bound: number | undefined, value: number, side: 1 | -1): number {
  if (bound === undefined) return Infinity;
  const margin = side * (value - bound);
  return Math.abs(margin) <= ROUNDING * Math.abs(bound) ? 0 : margin;
}

function widthOf({ min, max }: AppliedLimit): number {
  return (min !== undefined && max !== undefined ? max - min : Math.abs(min ?? max ?? 0)) || 1;
}

function rule({ value, start, end, spot, resolution = 0, doubt }: Instance, limit: AppliedLimit | undefined): Ruling {
  const undecided = (reason: string, worst: Ruling['worst']): Ruling => ({
    worst,
    limit,
    verdict: 'inconclusive',
    reason,
  });
  if (!Number.isFinite(value)) return undecided(doubt ?? 'it has no finite value', undefined);
  const place = { value, start, end, ...(spot && { spot }) };
  if (!limit) return undecided('no limit applies to it', place);
  const aboveMin = marginTo(limit.min, value, 1);
  const belowMax = marginTo(limit.max, value, -1);
  const margin = Math.min(aboveMin, belowMax);
  if (limit.status === 'unknown' || !Number.isFinite(margin)) return undecided('its limit is not known', place);

  const worst = { ...place, margin, marginShare: margin / Math.abs(widthOf(limit)) };
  if (doubt) return undecided(doubt, worst);
  if (!(Math.abs(margin) >= resolution))
    return undecided('it is closer to the limit than the evidence can resolve', worst);
  const { exclusive } = limit;
  const onOpenBound = exclusive && ((aboveMin === 0 && exclusive !== 'max') || (belowMax === 0 && exclusive !== 'min'));
  return { worst, limit, verdict: margin < 0 || onOpenBound ? 'fail' : 'pass' };
}

/** Applies the guard band of ILAC-G8 to a value that simple acceptance has decided. */
function guarded(ruling: Ruling, decisionRule: DecisionRule): Ruling {
  const { verdict, worst } = ruling;
  if (decisionRule === 'simple' || verdict === 'inconclusive' || worst?.margin === undefined) return ruling;
  if (decisionRule === 'guarded' && verdict === 'fail') return ruling;
  const { margin, uncertainty } = worst;
  if (uncertainty === undefined)
    return {
      ...ruling,
      verdict: 'inconclusive',
      reason: 'the decision rule needs its uncertainty, and the bench’s budget has none',
    };
  const isClear = verdict === 'pass' ? marginTo(uncertainty, margin, 1) >= 0 : marginTo(-uncertainty, margin, -1) > 0;
  if (isClear) return ruling;
  if (decisionRule === 'guarded')
    return { ...ruling, verdict: 'fail', reason: 'it is inside by less than its uncertainty' };
  const reason = `it is a conditional ${verdict}, within its uncertainty of the limit`;
  return { ...ruling, verdict: 'inconclusive', conditional: verdict, reason };
}

/** The more severe verdict, then the smaller margin. The first of two equals. */
export function worseOf<T extends Ruling>(a: T, b: T): T {
  const severity = severityOf(b.verdict ?? 'not-applicable') - severityOf(a.verdict ?? 'not-applicable');
  if (severity !== 0) return severity > 0 ? b : a;
  return (b.worst?.marginShare ?? Infinity) < (a.worst?.marginShare ?? Infinity) ? b : a;
}

function statisticsOf(instances: readonly Instance[]): Pick<JudgedMeasurement, 'min' | 'mean' | 'max'> {
  const values = instances.map(({ value }) => value).filter(Number.isFinite);
  if (values.length === 0) return {};
  return {
    min: values.reduce((a, b) => Math.min(a, b)),
    mean: values.reduce((a, b) => a + b) / values.length,
    max: values.reduce((a, b) => Math.max(a, b)),
  };
}

function deviationsIn(rulings: readonly Ruling[], { label, unit }: Measurement): Pick<JudgedMeasurement, 'deviations'> {
  const first = new Map<string, Deviation>();
  for (const { verdict, worst, limit } of rulings) {
    if (verdict !== 'fail' || !worst?.spot || !limit || first.has(worst.spot.trace)) continue;
    const { expected = `${label} ${formatLimit(limit, unit)}`, received = formatValue(worst.value, unit) } = worst.spot;
    first.set(worst.spot.trace, { ...worst.spot, expected, received });
  }
  return first.size > 0 ? { deviations: [...first.values()] } : {};
}

function judgeMeasurement(
  measurement: Measurement,
  limits: readonly Limit[],
  policy: DecisionPolicy,
): JudgedMeasurement {
  const { name, label, unit, use = 'result', instances } = measurement;
  const own = limits.filter((limit) => limit.quantity === name);
  const mismatch = own.find((limit) => limit.unit !== unit);
  if (mismatch) throw new Error(`The limit ${mismatch.id} is in ${mismatch.unit}, but ${name} is in ${unit}.`);

  const contributions = contributionsTo(policy.budget, name, unit);
  // A count is exact, and a condition is a setting of the bench.
  const decisionRule = use === 'condition' || unit === 'count' ? 'simple' : policy.decisionRule;
  const rulings = instances.map((instance): Ruling => {
    const limit = limitFor(own, name, instance.context);
    const ruling = rule(instance, limit);
    // A count that passes is no near miss, so it leaves the least margin to the quantities that have one.
    if (ruling.worst && unit === 'count' && ruling.verdict === 'pass') delete ruling.worst.marginShare;
    if (ruling.worst && contributions.length > 0)
      ruling.worst.uncertainty = expandedUncertainty(contributions, instance.value);
    return !limit && use === 'information' ? { worst: ruling.worst } : guarded(ruling, decisionRule);
  });
  const missing: Ruling = { verdict: 'inconclusive', reason: 'it was not found in the evidence' };
  const ruling = rulings.length > 0 ? rulings.reduce(worseOf) : missing;
  const details = { ...statisticsOf(instances), ...ruling, ...deviationsIn(rulings, measurement) };
  const otherLimitIds = [
    ...new Set(rulings.flatMap(({ limit }) => (limit && limit.id !== ruling.limit?.id ? limit.id : []))),
  ];
  return {
    name,
    label,
    unit,
    use,
    count: instances.length,
    ...details,
    ...(otherLimitIds.length > 0 && { otherLimitIds }),
  };
}

function explain({ label, unit, worst, limit, verdict, reason }: JudgedMeasurement): string {
  if (verdict === 'fail' && worst && limit) {
    const { spot } = worst;
    if (spot?.expected) return `${spot.title}: expected ${spot.expected}, but received ${spot.received}.`;
    const sentence = `${label} is ${formatValue(worst.value, unit)}; the limit is ${formatLimit(limit, unit)}${reason ? `, and ${reason}` : ''}.`;
    return spot ? `${spot.title}: ${sentence}` : sentence;
  }
  return `${label} is undecided: ${reason}.`;
}

export function judge(
  { measurements, problems = [], notApplicable, remark }: Findings,
  limits: readonly Limit[],
  policy: DecisionPolicy = SIMPLE_ACCEPTANCE,
): Judgement {
  const judged = measurements.map((measurement) => judgeMeasurement(measurement, limits, policy));
  const outcome = (verdict: Judgement['verdict'], reason?: string): Judgement => ({
    verdict,
    reason,
    measurements: judged,
  });

  const missedCondition = judged.find(({ use, verdict }) => use === 'condition' && verdict !== 'pass');
  if (missedCondition) return outcome('inconclusive', `A test condition was not met. ${explain(missedCondition)}`);

  const results = judged.filter(({ use }) => use === 'result');
  const verdict = worstVerdict(results.map((result) => result.verdict ?? 'inconclusive'));
  if (verdict === 'fail') return outcome('fail', explain(results.reduce(worseOf)));
  if (problems.length > 0) return outcome('inconclusive', problems.join(' '));
  if (results.length === 0 && notApplicable) return outcome('not-applicable', notApplicable);
  if (results.length === 0) return outcome('inconclusive', 'Nothing was measured.');
  return verdict === 'pass' ? outcome('pass', remark) : outcome('inconclusive', explain(results.reduce(worseOf)));
}
