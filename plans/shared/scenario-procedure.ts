// From ISO/IEC 14443 scenario tables to a procedure, whichever end of the line the tester plays.
import type { Roles } from '../../core/bench/roles.ts';
import { evidenceOf, type Trace } from '../../core/evidence.ts';
import { AS_CARD, AS_READER } from '../../core/iso14443/dialect.ts';
import type { Direction, NamedFrame } from '../../core/iso14443/frame.ts';
import { nameFrames } from '../../core/iso14443/naming.ts';
import { checkRules } from '../../core/iso14443/rules/check.ts';
import { matchTrace } from '../../core/iso14443/trace-match.ts';
import type { Limit } from '../../core/judging/limit.ts';
import type { Instance, Measurement } from '../../core/judging/measurement.ts';
import type { Procedure } from '../../core/plan/plan.ts';
import { DEVIATIONS, findingsOf } from '../../core/scenario/match.ts';
import type { AnyScenario } from '../../core/scenario/scenario.ts';

/** A scenario with what came of it. */
export interface Played<Table extends AnyScenario = AnyScenario> {
  scenario: Table;
  trace: Trace;
  frames: NamedFrame[];
}

export interface ScenarioWork<Table extends AnyScenario> extends Pick<Procedure, 'key' | 'label'> {
  /** The side under test. The tester plays the other. */
  device: Direction;
  /** Played in turn. Each one's trace is stored under its key. */
  scenarios: readonly Table[];
  play(bench: Roles, scenario: Table, signal: AbortSignal): Promise<Trace>;
  /** Scenarios that go beyond the requirement. They are reported apart and decide nothing. */
  advisory?: { label: string; scenarios: readonly Table[] };
  /** Whatever else is to be measured in the traces, such as timing. */
  measure?(played: readonly Played<Table>[]): Measurement[];
}

const VIOLATIONS = { name: 'frames.violations', label: 'Frames that break a rule', unit: 'count' } as const;
const ADVISORY = 'scenario.advisoryDeviations';

/** The limits of what `scenarioProcedure` measures. */
export function scenarioLimits(standard: string, clause: string): Limit[] {
  return [DEVIATIONS.name, VIOLATIONS.name, ADVISORY].map((quantity) => ({
    id: quantity,
    quantity,
    unit: 'count',
    max: 0,
    standard,
    clause,
    status: 'confirmed',
  }));
}

/** CRC, parity, RFU bits and what was agreed at activation, on every frame that the device sent. */
function violationsIn({ scenario, trace, frames }: Played, device: Direction): Instance {
  const findings = checkRules(frames).filter(({ direction }) => direction === device);
  // A sniffer loses and garbles frames, so only an intact frame proves anything against the device.
  const proven = findings.filter(({ kind }) => kind === 'violation' || trace.origin !== 'imported');
  const [first] = proven;
  if (first) {
    const { frame, expected, received } = first;
    const spot = { trace: scenario.key, title: `${scenario.title}, frame ${frame + 1}`, frame, expected, received };
    return { value: new Set(proven.map((finding) => finding.frame)).size, spot };
  }
  const [suspect] = findings;
  return suspect
    ? { value: 0, doubt: `frame ${suspect.frame + 1} is ${suspect.kind}, perhaps only in the recording` }
    : { value: 0 };
}

export function scenarioProcedure<Table extends AnyScenario>(work: ScenarioWork<Table>): Procedure {
  const { key, label, device, scenarios, advisory } = work;
  const dialect = device === 'pcd' ? AS_CARD : AS_READER;
  const matches = (played: readonly Played[]): Parameters<typeof findingsOf>[0] =>
    played
      .filter(({ scenario, trace }) => !(scenario.standIn && trace.origin === 'imported'))
      .map(({ scenario, trace, frames }) => ({ scenario, match: matchTrace(scenario, dialect, trace, frames) }));

  return {
    key,
    label,
    async gather(bench, signal) {
      const traces: Record<string, Trace> = {};
      for (const scenario of [...scenarios, ...(advisory?.scenarios ?? [])]) {
        traces[scenario.key] = { ...(await work.play(bench, scenario, signal)), title: scenario.title };
      }
      return traces;
    },
    measure(evidence) {
      const read = (scenario: Table): Played<Table> => {
        const trace = evidenceOf(evidence, scenario.key, 'trace');
        return { scenario, trace, frames: nameFrames(trace.frames) };
      };
      const played = scenarios.map(read);
      const required = matches(played);
      const { measurements, problems } = findingsOf(required);
      const apart =
        advisory &&
        findingsOf(matches(advisory.scenarios.map(read)), {
          name: ADVISORY,
          label: advisory.label,
          unit: 'count',
          use: 'information',
        });
      return {
        measurements: [
          ...(required.length > 0 ? measurements : []),
          { ...VIOLATIONS, instances: played.map((each) => violationsIn(each, device)) },
          ...(work.measure?.(played) ?? []),
          ...(apart?.measurements ?? []),
        ],
        problems,
      };
    },
  };
}
