// Judges a campaign again from its raw evidence, under the limits and the decision rule that it froze.
import { type Attempt, type Campaign, labDataOf } from '../../core/campaign/campaign.ts';
import { resultsOf } from '../../core/campaign/results.ts';
import { messageOf } from '../../core/errors.ts';
import type { Judgement } from '../../core/judging/judge.ts';
import type { JudgedMeasurement } from '../../core/judging/measurement.ts';
import { VERDICT_WORDS } from '../../core/judging/verdict.ts';
import { describeConditions, outlineOf } from '../../core/plan/outline.ts';
import { formatValue } from '../../core/units.ts';
import { planById } from '../../plans/plans.ts';

/** Another processor or runtime may round differently. */
const RELATIVE_TOLERANCE = 1e-4;

function valueDifference(recorded: JudgedMeasurement, again: JudgedMeasurement | undefined): string[] {
  const [was, is] = [recorded.worst?.value, again?.worst?.value];
  const size = Math.max(...[was, recorded.limit?.min, recorded.limit?.max].map((value) => Math.abs(value ?? 0)));
  if (was === undefined ? is === undefined : is !== undefined && Math.abs(was - is) <= RELATIVE_TOLERANCE * size)
    return [];
  const text = (value: number | undefined): string =>
    value === undefined ? 'no value' : formatValue(value, recorded.unit);
  return [`${recorded.label} is recorded as ${text(was)}, but the evidence gives ${text(is)}`];
}

function differencesOf(recorded: Attempt, again: Judgement): string[] {
  const [was, is] = [recorded.verdict, again.verdict].map((verdict) => VERDICT_WORDS[verdict]);
  const byName = Map.groupBy(again.measurements, ({ name }) => name);
  return [
    ...(was === is ? [] : [`it is recorded as ${was}, but the evidence gives ${is}`]),
    ...recorded.measurements.flatMap((measurement) =>
      valueDifference(measurement, byName.get(measurement.name)?.shift()),
    ),
  ];
}

/** A step that was dropped from the record would otherwise be missed by nobody. */
function missingSteps(campaign: Campaign): string[] {
  const { ics, outline } = campaign;
  const due = outlineOf(
    planById(ics.plan),
    ics,
    outline.cases.map(({ id }) => id),
    labDataOf(campaign),
  );
  const have = new Set(outline.steps.map(({ id, caseId }) => `${caseId} ${id}`));
  const lacking = Map.groupBy(
    due.steps.filter(({ id, caseId }) => !have.has(`${caseId} ${id}`)),
    ({ caseId }) => caseId,
  );
  return [...lacking].map(
    ([caseId, steps]) => `${caseId} lacks ${steps.length} of the steps that this version of the plan asks for.`,
  );
}

/** Every difference, in words. The cases whose verdict would change come first. */
export async function rejudge(
  campaign: Campaign,
  attempts: readonly Attempt[],
  evaluate: (attempt: Attempt) => Promise<Judgement>,
): Promise<{ differences: string[]; judged: number }> {
  const steps = new Map(campaign.outline.steps.map((step) => [step.id, step]));
  const differences: string[] = [];
  const afresh: Attempt[] = [];
  let judged = 0;
  for (const attempt of attempts) {
    const step = steps.get(attempt.stepId);
    // A skipped, blocked or broken step has nothing to measure, and claims nothing.
    if (!step || (attempt.measurements.length === 0 && attempt.verdict !== 'pass' && attempt.verdict !== 'fail')) {
      afresh.push(attempt);
      continue;
    }
    const again = await evaluate(attempt).catch(messageOf);
    const found =
      typeof again === 'string'
        ? [`it cannot be judged again. ${again.replace(/\.$/, '')}`]
        : differencesOf(attempt, again);
    const where = `${step.caseId} ${step.label}, ${describeConditions(campaign.outline, step)}, attempt ${attempt.number}`;
    differences.push(...found.map((text) => `${where}: ${text}.`));
    afresh.push({ ...attempt, verdict: typeof again === 'string' ? 'error' : again.verdict });
    judged++;
  }
  const now = resultsOf(campaign, afresh).cases;
  const changed = resultsOf(campaign, attempts).cases.flatMap(({ id, verdict }, index) => {
    const is = now[index]?.verdict ?? verdict;
    return is === verdict
      ? []
      : `${id} is recorded as ${VERDICT_WORDS[verdict]}, but judged again it is ${VERDICT_WORDS[is]}.`;
  });
  return { differences: [...changed, ...missingSteps(campaign), ...differences], judged };
}
