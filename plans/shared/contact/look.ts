// A look at the contacts: one capture of some probes, and what is measured in it.
import {
  type ContactCaptureRequest,
  type ContactScope,
  type Corner,
  MOMENTS,
  type Probe,
} from '../../../core/bench/contact-roles.ts';
import type { Capture, EvidenceSet } from '../../../core/evidence.ts';
import type { Figure } from '../../../core/figure.ts';
import { classAt } from '../../../core/iso7816/parameters.ts';
import type { JudgedMeasurement, Measurement } from '../../../core/judging/measurement.ts';
import type { StepFindings } from '../../../core/plan/plan.ts';
import { topOf } from '../../../core/signal/statistics.ts';
import { Thinner } from '../../../core/signal/thinning.ts';
import { rangeOf } from '../../../core/signal/two-level.ts';
import { timeAt, type Waveform } from '../../../core/signal/waveform.ts';
import { formatRate, formatValue } from '../../../core/units.ts';

export interface View {
  /** Of a probe that the request names. */
  of(probe: Probe): Waveform;
  corner: Corner;
  /** VCC as it is measured in the same capture (4.6.2.1), and the class, for the limits. */
  context: { vcc: number; voltageClass: string };
}

export interface Look {
  /** VCC is always among the probes. */
  request: ContactCaptureRequest;
  measure(view: View): Measurement[];
  /** What to plot, the quantities whose limits are drawn with it, and how many seconds around which one's worst. */
  plot?: { probes: readonly Probe[]; limits?: readonly string[]; seconds?: number; around?: string };
}

const FIGURE_COLUMNS = 650;

const nameOf = ({ moment }: ContactCaptureRequest, probe: Probe): string => `${probe}, ${moment}`;

export async function collect(
  scope: ContactScope,
  looks: readonly Look[],
  signal: AbortSignal,
): Promise<Record<string, Capture>> {
  const evidence: Record<string, Capture> = {};
  for (const { request } of looks) {
    const captures = await scope.collect(request, signal);
    for (const [index, capture] of captures.entries()) evidence[nameOf(request, request.probes[index]!)] = capture;
  }
  return evidence;
}

function flawOf(
  { samples, sampleInterval, clipped, segmentStarts = [] }: Waveform,
  request: ContactCaptureRequest,
): string | undefined {
  if (clipped) return 'is clipped';
  if (segmentStarts.length > 1 || samples.some(Number.isNaN)) return 'has gaps';
  if (sampleInterval * request.minSampleRateHz > 1.001) return `has less than ${formatRate(request.minSampleRateHz)}`;
  return samples.length * sampleInterval < 0.999 * request.duration
    ? `is shorter than ${formatValue(request.duration, 's')}`
    : undefined;
}

/** Or why there is none. */
function viewOf({ request }: Look, evidence: EvidenceSet, corner: Corner): View | string {
  const waveforms = new Map<Probe, Waveform>();
  for (const probe of request.probes) {
    const capture = evidence[nameOf(request, probe)];
    if (capture?.kind !== 'capture') return `There is no capture of ${MOMENTS[request.moment]}.`;
    const flaw = flawOf(capture.waveform, request);
    if (flaw) return `The capture of ${probe} (${request.moment}) ${flaw}.`;
    waveforms.set(probe, capture.waveform);
  }
  const vcc = poweredLevelOf(waveforms.get('VCC')!.samples);
  const { voltageClass } = corner;
  if (!(vcc > 1.2) || classAt(vcc) !== voltageClass)
    return `VCC is ${formatValue(vcc, 'V')} in a capture (${request.moment}), which is not class ${voltageClass}.`;
  return { of: (probe) => waveforms.get(probe)!, corner, context: { vcc, voltageClass } };
}

/** The mean of the samples near the top, which leaves out the time before activation. */
function poweredLevelOf(samples: Float32Array): number {
  const least = 0.9 * topOf(samples);
  let [sum, count] = [0, 0];
  for (const value of samples) if (value >= least) [sum, count] = [sum + value, count + 1];
  return sum / count;
}

function figureOf({ request, plot }: Look, view: View, label: string, judged: readonly JudgedMeasurement[]): Figure[] {
  if (!plot) return [];
  const waveforms = plot.probes.map(view.of);
  const first = waveforms[0]!;
  const { seconds = Infinity, around } = plot;
  const worst = judged.find(({ name }) => name === around)?.worst?.start ?? first.startTime;
  const start = Math.max(first.startTime, worst - seconds / 2);
  const end = Math.min(timeAt(first, first.samples.length - 1), start + seconds);
  const levels = judged
    .filter(({ name }) => plot.limits?.includes(name))
    .flatMap(({ limit }) => [limit?.min ?? [], limit?.max ?? []].flat())
    .filter(Number.isFinite);
  const values = [...waveforms.flatMap(({ samples }) => rangeOf(samples)), ...levels];
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const margin = 0.08 * (greatest - least) || 1e-6;
  const unit = plot.probes[0]!.endsWith('current') ? 'A' : 'V';
  const series = waveforms.map((waveform, index) => {
    const { x, y } = new Thinner(waveform).between(start, end, FIGURE_COLUMNS);
    return { name: plot.probes[index]!, x, y, style: index === 0 ? ('line' as const) : ('faint' as const) };
  });
  return [
    {
      title: `${plot.probes.join(', ')} (${request.moment}). ${label}`,
      x: { label: 'Time', unit: 's', range: [start, end] },
      y: { label: unit === 'A' ? 'Current' : 'Voltage', unit, range: [least - margin, greatest + margin] },
      series,
      levels: levels.map((y) => ({ label: formatValue(y, unit), y })),
    },
  ];
}

/** Measurements of one name are joined. */
export function measureLooks(
  looks: readonly Look[],
  evidence: EvidenceSet,
  corner: Corner,
  label: string,
): StepFindings {
  const views = looks.map((look) => ({ look, view: viewOf(look, evidence, corner) }));
  const usable = views.flatMap(({ look, view }) => (typeof view === 'string' ? [] : { look, view }));
  const all = usable.flatMap(({ look, view }) => look.measure(view));
  return {
    measurements: [...Map.groupBy(all, ({ name }) => name).values()].map((same) => ({
      ...same[0]!,
      instances: same.flatMap(({ instances }) => instances),
    })),
    problems: views.flatMap(({ view }) => (typeof view === 'string' ? view : [])),
    figures: (judged) => usable.flatMap(({ look, view }) => figureOf(look, view, label, judged)),
  };
}
