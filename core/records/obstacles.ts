// What stands between a campaign and an accredited report.
import { equipmentOf } from '../bench/bench-config.ts';
import { serialMismatch } from '../bench/identity.ts';
import { ROLE_WORDS, type Role } from '../bench/roles.ts';
import type { Attempt, Campaign } from '../campaign/campaign.ts';
import { captureReuse, resultsOf } from '../campaign/results.ts';
import type { Limit } from '../judging/limit.ts';
import { limitTitle } from '../judging/limit-wording.ts';
import { counted } from '../units.ts';
import { type Entry, entriesOf, newestOf } from './entry.ts';
import type { Lab } from './lab.ts';
import { nameKey } from './people.ts';
import { performersOf, reviewStateOf } from './review.ts';

export interface Obstacle {
  topic:
    | 'simulated'
    | 'evidence'
    | 'lab'
    | 'performer'
    | 'calibration'
    | 'environment'
    | 'limit'
    | 'uncertainty'
    | 'review';
  text: string;
}

/** A campaign with all of its paperwork. */
export interface Dossier {
  campaign: Campaign;
  attempts: Attempt[];
  /** The campaign's own, but for those of its attempts. */
  entries: Entry[];
  /** The campaign's frozen limits, with what the lab has ruled since. */
  limits: Limit[];
  lab?: Lab;
}

/** These pass orders and data along, and measure nothing. */
const UNCALIBRATED_ROLES: readonly Role[] = ['hostLink', 'cardLink', 'contactHost', 'positioner'];

/** The days, in UTC, on which an attempt that counts was made. */
export function daysOfTesting(standing: readonly Attempt[]): string[] {
  const made = standing.filter(({ measurements }) => measurements.length > 0);
  return [...new Set(made.flatMap(({ startedAt, endedAt }) => [startedAt.slice(0, 10), endedAt.slice(0, 10)]))].sort();
}

/** The limits that any instance of a result or a condition was held to. */
export function limitsBehind(standing: readonly Attempt[], limits: readonly Limit[]): Limit[] {
  const measurements = standing.flatMap((attempt) => attempt.measurements).filter(({ use }) => use !== 'information');
  const ids = new Set(measurements.flatMap(({ limit, otherLimitIds = [] }) => [limit?.id, ...otherLimitIds]));
  return limits.filter(({ id }) => ids.has(id));
}

function calibration({ bench }: Campaign, days: readonly string[]): string[] {
  return equipmentOf(bench).flatMap(({ role, driver, instrument, calibratedOn, calibrationDue }) => {
    if (driver === 'simulator') return [];
    const name = instrument ? `${ROLE_WORDS[role]} (${instrument})` : ROLE_WORDS[role];
    if (!calibrationDue) return UNCALIBRATED_ROLES.includes(role) ? [] : `${name}: no calibration is on record.`;
    const day = days.find((each) => each > calibrationDue || each < (calibratedOn ?? ''));
    if (!day) return [];
    return day > calibrationDue
      ? `${name}: its calibration ran out on ${calibrationDue}, and it was used on ${day}.`
      : `${name}: it was used on ${day}, before its calibration of ${calibratedOn}.`;
  });
}

/** A calibration vouches for one serial number, so the instrument that answered must bear it. */
function strangers({ campaign, entries }: Dossier): string[] {
  return entriesOf(entries, 'instrument').flatMap(({ key, value }) => {
    const mismatch = serialMismatch(campaign.bench.instruments?.[key]?.serial, value);
    return mismatch ? `${key}: ${mismatch}` : [];
  });
}

function environment({ campaign, entries }: Dossier, days: readonly string[]): string[] {
  const { celsius, humidityPercent, source } = campaign.outline.plan.ambient;
  const readings = newestOf(entries, 'environment');
  const outside = (value: number, [min, max]: readonly [number, number], unit: string): string[] =>
    value >= min && value <= max ? [] : [`${value} ${unit} is outside ${min} to ${max} ${unit}`];
  return days.flatMap((day) => {
    const reading = readings.find(({ key }) => key === day)?.value;
    if (!reading) return `The environment of ${day} is not recorded.`;
    const misses = [
      ...outside(reading.celsius, celsius, '°C'),
      ...outside(reading.humidityPercent, humidityPercent, '%'),
    ];
    return misses.map((miss) => `The environment of ${day}: ${miss} (${source}).`);
  });
}

function unconfirmed(limits: readonly Limit[]): string[] {
  return limits.flatMap((limit) => {
    const { standard, clause, status, superseded } = limit;
    const name = `The limit on ${limitTitle(limit)} (${standard}, ${clause})`;
    if (superseded) return `${name} has been corrected since this campaign froze it. Run a new campaign.`;
    return status === 'confirmed' ? [] : `${name} is ${status}: the laboratory has not confirmed it.`;
  });
}

export function lackingUncertainty({ outline }: Campaign, standing: readonly Attempt[]): string[] {
  const clause = outline.plan.uncertaintyClause;
  const bare = standing
    .flatMap(({ measurements }) => measurements)
    .filter(({ use, unit, worst }) => use === 'result' && unit !== 'count' && worst && worst.uncertainty === undefined);
  if (!clause || bare.length === 0) return [];
  const units = [...new Set(bare.map(({ unit }) => unit))].join(', ');
  return [`${clause} asks for the uncertainty of each quantity, and the bench’s budget lacks some in: ${units}.`];
}

function review({ entries, attempts }: Dossier): string[] {
  const { stage, last } = reviewStateOf(entries, attempts.length);
  if (stage !== 'approved') return ['A reviewer has not approved the campaign as it stands.'];
  const isOwnWork = performersOf(attempts).some((name) => nameKey(name) === nameKey(last?.by ?? ''));
  return isOwnWork || !last?.by ? ['The approval is not that of a second person.'] : [];
}

export function obstaclesOf(dossier: Dossier): Obstacle[] {
  const { campaign, attempts, lab, limits } = dossier;
  const results = resultsOf(campaign, attempts);
  const standing = results.cases.flatMap(({ steps }) => steps.flatMap((step) => step.standing ?? []));
  const days = daysOfTesting(standing);
  const anonymous = standing.filter(({ by }) => !by).length;
  const texts: Record<Obstacle['topic'], (string | false)[]> = {
    simulated: [results.simulated && 'The campaign holds simulated evidence.'],
    evidence: results.cases.map(({ id, steps }) => {
      const reuse = captureReuse(steps);
      return reuse !== undefined && `${id}: ${reuse}`;
    }),
    lab: [!lab?.accreditation && 'The laboratory’s profile lacks its accreditation.'],
    performer: [anonymous > 0 && `No operator was signed in for ${counted(anonymous, 'step')}.`],
    calibration: [...calibration(campaign, days), ...strangers(dossier)],
    environment: environment(dossier, days),
    limit: unconfirmed(limitsBehind(standing, limits)),
    uncertainty: lackingUncertainty(campaign, standing),
    review: review(dossier),
  };
  return Object.entries(texts).flatMap(([topic, own]) =>
    own.flatMap((text) => (text ? { topic: topic as Obstacle['topic'], text } : [])),
  );
}
