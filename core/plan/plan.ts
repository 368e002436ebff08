import type { z } from 'zod';
import type { Need } from '../bench/bench.ts';
import type { Role, Roles } from '../bench/roles.ts';
import type { SimulatedDevice } from '../bench/simulated-device.ts';
import type { EvidenceSet } from '../evidence.ts';
import type { Axis, Figure, Series } from '../figure.ts';
import type { Fixture, Position } from '../fixture/fixture.ts';
import type { Findings } from '../judging/judge.ts';
import type { Limit } from '../judging/limit.ts';
import type { JudgedMeasurement } from '../judging/measurement.ts';
import type { FieldProblem } from '../schema.ts';
import type { Ics } from './ics.ts';
import type { LabData, LabValuesSpec } from './lab-data.ts';

export interface StepFindings extends Findings {
  /** Drawn on demand, once the measurements have been judged. */
  figures?(judged: readonly JudgedMeasurement[], limits: readonly Limit[]): Figure[];
}

/** Work at the bench, split in two so that a verdict is a pure function of stored evidence. */
export interface Procedure {
  /** Equal keys mean the same work. Stored with results, so never reworded. */
  key: string;
  label: string;
  /** Gathers evidence and judges nothing. */
  gather(bench: Roles, signal: AbortSignal): Promise<EvidenceSet>;
  /** Pure: measures the evidence and touches nothing else. */
  measure(evidence: EvidenceSet): StepFindings;
}

export interface Temperature {
  celsius: number;
  toleranceC: number;
}

/** A set-up in two stages. Steps that share the tuning are done together, whatever their calibrations. */
export interface TunedSetup {
  tuning: Procedure;
  /** Done after the tuning, and again whenever that changes. */
  calibration?: Procedure;
}

/** One evaluation of one sample. The runner brings about its conditions, and adds their evidence to the step's. */
export interface Step extends Procedure {
  sample: string;
  /** Where the sample has to be, if the bench has several places: "in the test PCD assembly". */
  station?: string;
  /** Beyond those of its case. */
  needs?: readonly Need[];
  temperature?: Temperature;
  /** Done away from the sample, and kept for as many steps as share its key: tuning the Reference PICC. */
  setup?: Procedure | TunedSetup;
  position?: Position;
  /** Done in position, and again after every move. */
  adjustment?: Procedure;
  /** Steps of a lower phase all come first, for tests whose order the standard fixes. 0 if left out. */
  phase?: number;
  /** An earlier step of the case, which must have passed. Its readings and data join this step's: see `recalled`. */
  recalls?: Step;
  /** Not applicable unless another step of the case has failed by then. */
  onlyAfterFailure?: boolean;
  /** No bench can do it, so a run records this outcome: it waits for something from the laboratory. */
  unperformed?: { verdict: 'blocked' | 'not-run'; reason: string };
}

/**
 * - `standard`: the standard gives the procedure or the rule.
 * - `reconstructed`: built from the base standard's rules, as the step tables are not at hand.
 * - `lab-defined`: only the title is known.
 */
export type Basis = 'standard' | 'reconstructed' | 'lab-defined';

export const BASIS_WORDS: Record<Basis, string> = {
  standard: 'Standard: the procedure or the rule is given there',
  reconstructed: 'Reconstructed from the rules of the base standard',
  'lab-defined': 'Defined by the laboratory',
};

/** One plot over all steps of a case: the least of some quantities against another, beside a curve. */
export interface Chart {
  title: string;
  x: Omit<Axis, 'range'> & { quantity: string };
  y: Omit<Axis, 'range'> & { quantities: readonly string[] };
  curve: Series;
}

export interface CaseDescription {
  id: string;
  title: string;
  /** What is done and what must hold, for the report. */
  description: string;
  clauses: readonly string[];
  basis: Basis;
  chart?: Chart;
}

export interface TestCase<Declarations = unknown, Values = unknown> extends CaseDescription {
  needs: readonly Need[];
  /** Faults of the simulated device that this case must catch. At least one, unless it is lab-defined. */
  faults: readonly string[];
  /** A file in examples/ to which the case applies, where the plan's own example does not. */
  example?: string;
  /** The ICS answer that rules the case out, if there is one. */
  notApplicable?(ics: Ics<Declarations>): string | undefined;
  steps(ics: Ics<Declarations>, lab: LabData<Values>): Step[];
}

/** The room in which the standard has its tests made. */
export interface Ambient {
  celsius: readonly [min: number, max: number];
  humidityPercent: readonly [min: number, max: number];
  source: string;
}

export interface Plan<Declarations = unknown, Values = unknown> {
  id: string;
  title: string;
  standards: readonly string[];
  /** The ICS beyond applicant, product and samples. */
  declarations: z.ZodType<Declarations>;
  /** What is wrong between the declarations and the samples. */
  crossCheck?(ics: Ics<Declarations>): FieldProblem[];
  /** A file in examples/. */
  example: string;
  ambient: Ambient;
  limits: readonly Limit[];
  /** What the laboratory enters once, for all campaigns of the plan. */
  labValues?: LabValuesSpec<Values>;
  cases: readonly TestCase<Declarations, Values>[];
  /** The clause that has every quantity reported with its uncertainty. An accredited report then needs a full budget. */
  uncertaintyClause?: string;
  /** The roles that steps need, and no case as a whole. */
  stepRoles?: readonly Role[];
  /** How we read the standard where it is silent or contradicts itself. Printed in the report. */
  readings: readonly string[];
  fixture?(ics: Ics<Declarations>, values?: Values): Fixture;
  simulatedDevice(ics: Ics<Declarations>): SimulatedDevice;
}
