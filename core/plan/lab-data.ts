// What a plan needs and cannot know: figures from a standard that only the laboratory holds.
import type { z } from 'zod';
import type { Limit } from '../judging/limit.ts';
import type { Ics } from './ics.ts';
import type { Step } from './plan.ts';

export interface LabValuesSpec<Values = unknown> {
  /** Its title says what the values are, and its description where the lab finds them. */
  schema: z.ZodType<Values>;
  /** Made up, for the simulated bench. */
  example: Values;
  /** As made up: bounds for limits that are `unknown`, by their id. */
  exampleLimits?: Readonly<Record<string, Pick<Limit, 'min' | 'max'>>>;
}

/** Where a campaign's lab values came from. `by` and `at` are those of the lab's entry. */
export interface FrozenLabValues<Values = unknown> {
  title: string;
  source: 'laboratory' | 'example' | 'missing';
  values?: Values;
  by?: string;
  at?: string;
}

/** All that steps follow from, beside the ICS. A campaign freezes it. */
export interface LabData<Values = unknown> {
  labValues?: FrozenLabValues<Values>;
  limits: readonly Limit[];
}

/** Fills in whatever the lab has not given with the plan's examples. */
export function withExamples({ labValues, limits }: LabData, spec: LabValuesSpec | undefined): LabData {
  return {
    labValues: labValues?.source === 'missing' ? { ...labValues, source: 'example', values: spec?.example } : labValues,
    limits: limits.map((limit) => {
      const bounds = limit.status === 'unknown' && spec?.exampleLimits?.[limit.id];
      return bounds ? { ...limit, ...bounds, status: 'example' } : limit;
    }),
  };
}

export function describeLabValues({ source, by, at = '' }: FrozenLabValues): string {
  if (source === 'example') return 'EXAMPLE values of the simulated bench. They are not those of the standard.';
  if (source === 'missing') return 'Not entered by the laboratory. The cases that need them are blocked.';
  return `Entered by ${by ?? 'the laboratory'} on ${at.slice(0, 10)}.`;
}

export function awaitingLabReason(what: string, tab: 'Plan values' | 'Limits'): string {
  return `The laboratory has not entered ${what}. Do so under Laboratory, ${tab}, and start a new campaign.`;
}

/** Stands in for the steps that cannot be laid out, since the lab values lack `what`. */
export function awaitingLab({ samples }: Ics, what: string): Step[] {
  const blocked = awaitingLabReason(what, 'Plan values');
  return samples.map(({ id }) => ({
    key: 'awaiting-lab',
    label: 'Steps that need the laboratory’s values',
    sample: id,
    unperformed: { verdict: 'blocked', reason: blocked },
    gather: () => Promise.reject(new Error(blocked)),
    measure: () => ({ measurements: [], problems: [blocked] }),
  }));
}
