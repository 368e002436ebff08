import type { Fixture, Position } from '../fixture/fixture.ts';
import { counted, formatValue } from '../units.ts';
import { formOf, type PrintedSection, printedSections, withSecretsWithheld } from './form.ts';
import type { Ics } from './ics.ts';
import type { FrozenLabValues, LabData } from './lab-data.ts';
import type { CaseDescription, Plan } from './plan.ts';
import { type ActionCount, countActions, inBenchOrder, stepsOf } from './schedule.ts';

export interface OutlinedCase extends CaseDescription {
  /** The ICS answer that rules it out. */
  notApplicable?: string;
}

export interface OutlinedStep {
  id: string;
  caseId: string;
  label: string;
  sample: string;
  temperatureC?: number;
  positionId?: string;
}

/** What follows from an ICS, as plain data. A campaign freezes it, so its results open whatever becomes of the plan. */
export interface Outline {
  plan: Pick<Plan, 'id' | 'title' | 'standards' | 'readings' | 'ambient' | 'uncertaintyClause'>;
  declarations: PrintedSection[];
  /** Those of the ICS, with their secrets withheld. */
  publicDeclarations: unknown;
  cases: OutlinedCase[];
  /** Cases of the plan that were not chosen. */
  leftOut: string[];
  /** In bench order. */
  steps: OutlinedStep[];
  actions: ActionCount;
  fixture?: Fixture;
  labValues?: FrozenLabValues;
}

export function outlineOf(plan: Plan, ics: Ics, caseIds: readonly string[], lab?: LabData): Outline {
  const steps = inBenchOrder(stepsOf(plan, ics, caseIds, lab));
  const form = formOf(plan.declarations);
  const fixture = plan.fixture?.(ics, lab?.labValues?.values);
  return {
    plan: {
      id: plan.id,
      title: plan.title,
      standards: plan.standards,
      readings: plan.readings,
      ambient: plan.ambient,
      uncertaintyClause: plan.uncertaintyClause,
    },
    declarations: printedSections(form, ics.declarations),
    publicDeclarations: withSecretsWithheld(form, ics.declarations),
    cases: plan.cases
      .filter(({ id }) => caseIds.includes(id))
      .map((testCase) => {
        const { id, title, description, clauses, basis, chart } = testCase;
        return { id, title, description, clauses, basis, chart, notApplicable: testCase.notApplicable?.(ics) };
      }),
    leftOut: plan.cases.map(({ id }) => id).filter((id) => !caseIds.includes(id)),
    steps: steps.map(({ id, testCase, step }) => ({
      id,
      caseId: testCase.id,
      label: step.label,
      sample: step.sample,
      temperatureC: step.temperature?.celsius,
      positionId: step.position?.id,
    })),
    actions: countActions(steps),
    fixture: fixture && lab?.labValues?.source === 'example' ? { ...fixture, caption: 'EXAMPLE positions' } : fixture,
    labValues: lab?.labValues,
  };
}

export function positionOf({ fixture }: Outline, { positionId }: OutlinedStep): Position | undefined {
  return fixture?.positions.find(({ id }) => id === positionId);
}

/** "sample SN-1, 50 °C, A4 at 7.5 mm" */
export function describeConditions(outline: Outline, step: OutlinedStep): string {
  const position = positionOf(outline, step);
  return [
    `sample ${step.sample}`,
    step.temperatureC !== undefined && formatValue(step.temperatureC, '°C'),
    position && `${position.point} at ${position.zMm} mm`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A pass on some of a plan's cases must not read as a pass of the plan. */
export function coverageText(leftOut: readonly string[] = []): string {
  return leftOut.length === 0 ? 'The whole plan' : `Part of the plan, with ${counted(leftOut.length, 'case')} left out`;
}
