import { randomInt } from 'node:crypto';
import { type BenchConfig, isSimulated, isWhollySimulated, narrowedTo } from '../../core/bench/bench-config.ts';
import { ROLES, type Role } from '../../core/bench/roles.ts';
import type { Campaign, Purpose } from '../../core/campaign/campaign.ts';
import { InputError } from '../../core/errors.ts';
import type { DecisionRule } from '../../core/judging/decision.ts';
import { type Ics, icsSchemaOf } from '../../core/plan/ics.ts';
import { withExamples } from '../../core/plan/lab-data.ts';
import { outlineOf } from '../../core/plan/outline.ts';
import type { Plan } from '../../core/plan/plan.ts';
import { nameKey } from '../../core/records/people.ts';
import { parseOrExplain } from '../../core/schema.ts';
import type { Store } from '../../db/store.ts';
import { checkInstruments } from '../../drivers/connect.ts';
import { simulatorOf } from '../../drivers/sim/simulator.ts';
import { currentLabData } from './lab-data.ts';

export interface NewCampaign {
  plan: Plan;
  /** Not yet validated. */
  ics: unknown;
  bench: BenchConfig;
  /** All of the plan's cases if left out. */
  caseIds?: readonly string[];
  purpose?: Purpose;
  decisionRule?: DecisionRule;
}

/** No 0, 1, I, L, O or U: an identifier gets read aloud and typed. */
const ALPHABET = '23456789ABCDEFGHJKMNPQRSTVWXYZ';

function newId(createdAt: string): string {
  const suffix = Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return `${createdAt.slice(0, 10).replaceAll('-', '')}-${suffix}`;
}

export function parseIcs(plan: Plan, ics: unknown): Ics {
  return parseOrExplain(icsSchemaOf(plan.id, plan.declarations, plan.crossCheck), ics, 'The ICS');
}

export function rolesOf({ cases, stepRoles = [] }: Plan): Role[] {
  return ROLES.filter(
    (role) => stepRoles.includes(role) || cases.some(({ needs }) => needs.some((need) => need.role === role)),
  );
}

export function chosenCaseIds(plan: Plan, caseIds: readonly string[] = []): readonly string[] {
  const all = plan.cases.map(({ id }) => id);
  const unknown = caseIds.find((id) => !all.includes(id));
  if (unknown !== undefined)
    throw new InputError(`The plan ${plan.id} has no case "${unknown}". It has: ${all.join(', ')}.`);
  return caseIds.length > 0 ? caseIds : all;
}

/** Validates everything first, then freezes ICS, bench, limits, lab values, budget and steps in the store. */
export function createCampaign(store: Store, { plan, bench, caseIds, ...given }: NewCampaign): Campaign {
  const ics = parseIcs(plan, given.ics);
  checkInstruments(bench);
  if (bench.faults.length > 0) {
    if (!isSimulated(bench)) throw new InputError('Faults can be built into the simulated bench only.');
    simulatorOf(plan.simulatedDevice(ics)).open(bench.faults);
  }
  const createdAt = new Date().toISOString();
  const entered = currentLabData(store, plan);
  // One real instrument or person at the bench, and a made-up figure could be taken for the standard's.
  const lab = isWhollySimulated(bench) ? withExamples(entered, plan.labValues) : entered;
  const outline = outlineOf(plan, ics, chosenCaseIds(plan, caseIds), lab);
  const { purpose = 'pre-compliance', decisionRule = 'simple' } = given;
  const budget = store.trail.current('budget', bench.name) ?? [];
  if (decisionRule !== 'simple' && budget.length === 0) {
    throw new InputError(
      `That decision rule needs an uncertainty budget, and the laboratory has none for "${bench.name}".`,
    );
  }
  const campaign: Campaign = {
    id: newId(createdAt),
    createdAt,
    ics,
    bench: narrowedTo(bench, rolesOf(plan)),
    limits: lab.limits,
    outline,
    terms: { purpose, decisionRule, budget },
  };
  store.atomically(() => {
    store.campaigns.add(campaign);
    const key = nameKey(ics.applicant.name);
    if (!store.trail.current('applicant', key)) store.trail.add('applicant', key, ics.applicant);
  });
  return campaign;
}
