// From scripts on the contact line, and captures taken meanwhile, to a procedure.
import type { Need } from '../../../core/bench/bench.ts';
import { type Corner, type HostJob, PORT_ABILITIES } from '../../../core/bench/contact-roles.ts';
import type { Roles } from '../../../core/bench/roles.ts';
import { type ContactTrace, type Evidence, evidenceOf } from '../../../core/evidence.ts';
import { spacedHex } from '../../../core/hex.ts';
import { contactDialect } from '../../../core/iso7816/dialect.ts';
import { exchangesIn } from '../../../core/iso7816/exchanges.ts';
import { type End, otherEnd } from '../../../core/iso7816/frame.ts';
import { describeRate, rateOf } from '../../../core/iso7816/parameters.ts';
import { PortLine } from '../../../core/iso7816/port-line.ts';
import {
  type FollowedFrame,
  follow,
  TIMINGS,
  type Timing,
  timingsOf,
  violationsIn,
} from '../../../core/iso7816/rules.ts';
import { tpduOf } from '../../../core/iso7816/tpdu.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Step, StepFindings } from '../../../core/plan/plan.ts';
import { findingsOf, type Match, matchScenario } from '../../../core/scenario/match.ts';
import { playScenario } from '../../../core/scenario/play.ts';
import type { Script, ScriptedScenario } from '../../../core/scenario/scenario.ts';
import { formatValue } from '../../../core/units.ts';
import { collect, type Look, measureLooks } from './look.ts';
import { measured } from './quantities.ts';

/** What a recording made with any partner has to show, to stand in for a script that only provokes traffic. */
export interface Traffic {
  commands: readonly { command: string; status?: string }[];
  protocol?: number;
  /** `offered` is the card's TA1. */
  rate?: number | 'offered';
  extraGuard?: number;
  /** At the fmax of TA1. */
  fastest?: boolean;
}

/** One activation of the card. */
export interface Run {
  key: string;
  title: string;
  script(): Script;
  /** For a reader under test. */
  job?: HostJob;
  /** Set where it runs the Test Scenario, which must last for 1 s. */
  traffic?: Traffic;
  /** It goes beyond the requirement: a deviation is reported, and decides nothing. */
  advisory?: boolean;
  /** The device is meant to give up, so it need not keep the rules to the end. */
  breaksOff?: boolean;
}

export interface Exchanges {
  key: string;
  label: string;
  /** The end under test. */
  device: End;
  corner: Corner;
  runs: readonly Run[];
  /** Without `steering`, a recording will do. */
  abilities: readonly (keyof typeof PORT_ABILITIES)[];
  /** The timings that the step is about, and so must find. All others that occur are judged too. */
  timings?: readonly Timing[];
  /** Captured during the first run. */
  looks?: readonly Look[];
  /** Whatever else the first run's frames show. */
  examine?(frames: readonly FollowedFrame[]): Pick<StepFindings, 'measurements' | 'remark'>;
}

export type Work = Omit<Step, 'sample'>;

const ADVISORY = {
  name: 'scenario.advisoryDeviations',
  label: 'Gave up under five errors in a row',
  unit: 'count',
  use: 'information',
} as const;

function scenarioOf({ key, title, script }: Run): ScriptedScenario {
  return { key, title, timeout: 1, script };
}

async function record(
  bench: Roles,
  { device, corner }: Exchanges,
  run: Run,
  signal: AbortSignal,
): Promise<ContactTrace> {
  const port = device === 'card' ? bench.contactTester : bench.contactEmulator;
  const own = otherEnd(device);
  const { title, job } = run;
  const { recorded, origin, resolution } = await port.open({ subject: title, corner }, signal);
  if (recorded) return { ...recorded, title };
  try {
    if (job) await bench.contactHost.start(job, signal);
    const played = await playScenario(scenarioOf(run), contactDialect(own), new PortLine(port, own), signal);
    return { kind: 'contact-trace', origin, title, resolution, ...played };
  } finally {
    await port.close(signal);
    if (job) await bench.contactHost.finish(signal);
  }
}

/** What a recording lacks, in words. */
function lackOf(frames: readonly FollowedFrame[], traffic: Traffic | undefined): string | undefined {
  if (!traffic) return 'a recording cannot stand in for it';
  const last = frames.findLast(({ protocol, characters }) => protocol !== undefined && characters.length > 0);
  if (!last) return 'the recording holds no ATR and command';
  const { commands, protocol = last.protocol, rate, extraGuard, fastest } = traffic;
  const wanted = rate === 'offered' ? last.atr?.rate : rate;
  if (last.protocol !== protocol) return `the recording is of T=${last.protocol}`;
  if (wanted !== undefined && last.rate !== wanted) return `the recording is at ${describeRate(last.rate)}`;
  if (extraGuard !== undefined && last.atr?.extraGuard !== extraGuard)
    return `the recording’s ATR has N = ${last.atr?.extraGuard}`;
  if (fastest && !(last.clockHz >= 0.95 * rateOf(last.rate).maxClockHz!))
    return `the recording’s clock is ${formatValue(last.clockHz, 'Hz')}, and not fmax`;
  const exchanges = exchangesIn(frames);
  const missing = commands.find(({ command, status = '' }) => {
    const { header, data } = tpduOf(command);
    const ending = new RegExp(protocol === 0 ? `(${status}|6[1C]..)$` : `${status}$`);
    return !exchanges.some(
      (each) => each.command === (protocol === 0 ? header + data : command) && each.response?.match(ending),
    );
  });
  return missing && `the recording lacks the answered command ${spacedHex(missing.command)}`;
}

interface Played {
  run: Run;
  trace: ContactTrace;
  frames: FollowedFrame[];
  match: Match;
}

function matchOf(device: End, { run, trace, frames }: Omit<Played, 'match'>): Match {
  if (trace.origin !== 'imported') return matchScenario(scenarioOf(run), contactDialect(otherEnd(device)), trace);
  const reason = trace.doubt ?? lackOf(frames, run.traffic);
  return reason ? { outcome: 'undecided', reason } : { outcome: 'conforms' };
}

function violationsOf(device: End, { run, frames }: Played): Instance {
  const own = violationsIn(frames).filter(({ by }) => by === device);
  if (!own[0]) return { value: 0 };
  const { frame, expected, received } = own[0];
  const spot = { trace: run.key, title: `${run.title}, frame ${frame + 1}`, frame, expected, received };
  return { value: new Set(own.map((each) => each.frame)).size, spot };
}

function durationOf({ frames }: Played): Instance {
  const talk = frames.filter(({ protocol, characters }) => protocol !== undefined && characters.length > 0);
  return { value: talk.length > 0 ? talk.at(-1)!.end - talk[0]!.start : 0 };
}

function timingsIn(played: readonly Played[], { device, timings = [] }: Exchanges): Measurement[] {
  const records = played.flatMap(({ run, frames, trace: { resolution } }) =>
    resolution === undefined ? [] : { frames, resolution, source: { trace: run.key, title: run.title } },
  );
  const found = timingsOf(records, device);
  const missing = timings.filter((timing) => !found.some(({ name }) => name === `${device}.${timing}`));
  return [...found, ...missing.map((timing) => ({ name: `${device}.${timing}`, ...TIMINGS[timing], instances: [] }))];
}

function needsOf({ device, abilities, looks = [] }: Exchanges): Need[] {
  const role = device === 'card' ? 'contactTester' : 'contactEmulator';
  return [
    ...(abilities.length > 0
      ? abilities.map((ability): Need => ({ role, ability: PORT_ABILITIES[ability] }))
      : [{ role } as Need]),
    ...(device === 'reader' ? [{ role: 'contactHost' } as const] : []),
    ...(looks.length > 0 ? [{ role: 'contactScope' } as const] : []),
  ];
}

export function exchangeWork(work: Exchanges): Work {
  const { key, label, device, runs, looks = [], corner } = work;
  return {
    key,
    label,
    station: device === 'card' ? 'in the test apparatus' : 'on the bench, with the test apparatus in its slot',
    needs: needsOf(work),
    async gather(bench, signal) {
      const evidence: Record<string, Evidence> = {};
      if (looks.length > 0)
        await bench.contactScope.arm(
          looks.map(({ request }) => request),
          signal,
        );
      for (const run of runs) {
        evidence[run.key] = await record(bench, work, run, signal);
        if (run === runs[0] && looks.length > 0)
          Object.assign(evidence, await collect(bench.contactScope, looks, signal));
      }
      return evidence;
    },
    measure(evidence) {
      const played = runs.map((run): Played => {
        const trace = evidenceOf(evidence, run.key, 'contact-trace');
        const read = { run, trace, frames: follow(trace.frames) };
        return { ...read, match: matchOf(device, read) };
      });
      const matches = (some: readonly Played[]): Parameters<typeof findingsOf>[0] =>
        some.map(({ run, match }) => ({ scenario: scenarioOf(run), match }));
      const { required = [], advisory } = Object.groupBy(played, ({ run }) => (run.advisory ? 'advisory' : 'required'));
      const scenario = findingsOf(matches(required));
      const lasting = required.filter(({ run, match }) => run.traffic && match.outcome === 'conforms');
      const seen = measureLooks(looks, evidence, corner, label);
      const examined = work.examine?.(played[0]!.frames);
      const isTimed = played.every(({ trace }) => trace.resolution !== undefined);
      const measurements = [
        ...seen.measurements,
        ...(examined?.measurements ?? []),
        ...timingsIn(played, work),
        ...scenario.measurements,
        measured(
          'frames.violations',
          required.map((each) => (each.run.breaksOff ? { value: 0 } : violationsOf(device, each))),
        ),
        ...(advisory ? findingsOf(matches(advisory), ADVISORY).measurements : []),
      ];
      return {
        measurements:
          lasting.length > 0
            ? [...measurements, measured('scenario.duration', lasting.map(durationOf), { use: 'condition' })]
            : measurements,
        problems: [...(scenario.problems ?? []), ...(seen.problems ?? [])],
        remark:
          examined?.remark ??
          (isTimed ? undefined : 'The tester does not time characters, so only the content of the blocks was judged.'),
        figures: seen.figures,
      };
    },
  };
}
