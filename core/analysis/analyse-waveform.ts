// From a record of the field to frames and measurements. Pure, and blind to limits.
import { CARRIER_HZ, periods } from '../iso14443/constants.ts';
import { type Decoded, demodulate, type Undecoded } from '../iso14443/demodulate/demodulate.ts';
import { type Burst, CUT_SHORT } from '../iso14443/demodulate/ticks.ts';
import type { Frame, NamedFrame } from '../iso14443/frame.ts';
import { frameNamer } from '../iso14443/naming.ts';
import type { Progress } from '../signal/envelope.ts';
import { noiseOf } from '../signal/statistics.ts';
import { excerpt, indexAt, type Waveform } from '../signal/waveform.ts';
import { counted, formatValue } from '../units.ts';
import { type Analysis, emptyAnalysis } from './analysis.ts';
import { cardEdgesOf } from './card-edges.ts';
import { type CalibrationCoil, carrierFrequency, fieldStrength, quietIn, TIME_BASE_ERROR } from './carrier.ts';
import { type Clock, delaysOf, type TimedFrame } from './delays.ts';
import { COVERAGE, type Edge, measuredOn, type Stretch } from './edge.ts';
import { envelopeOf, type Inspection, inspect } from './envelope-of.ts';
import { framingOf } from './framing.ts';
import { pausesOf } from './pauses.ts';
import { analyseProtocol } from './protocol.ts';
import { type Measured, measurementsOf } from './quantities.ts';
import { typeBEdgesOf } from './type-b-edges.ts';

export interface WaveformOptions {
  /** The record is the open-circuit voltage of this calibration coil, so it shows the field strength. */
  coil?: CalibrationCoil;
  onProgress?: Progress;
}

/** Where the carrier is not in the record, it may be anywhere within its ± 7 kHz. */
const UNSEEN_CARRIER_DRIFT = 7e3 / CARRIER_HZ;
const ENVELOPE_SHARE_OF_WORK = 0.7;
const DECODED_SHARE_OF_WORK = 0.95;

interface Part {
  frames: NamedFrame[];
  undecoded: Undecoded[];
  edges: Edge[];
  /** These rest on amplitudes, and so share the record's doubt. */
  analogue: Measured[];
  timing: Measured[];
}

/** Seconds by which noise and sampling can move the middle of an edge of a reader's Type B frame. */
function framingResolution({ noise, sampleInterval }: Stretch, { level, low }: Edge, { bitRate }: Frame): number {
  const smoothedPeriods = (32 * 106) / bitRate;
  const jitter = (noise / (level * (1 - low))) * Math.sqrt(2 * smoothedPeriods);
  return periods(0.1 + COVERAGE * jitter) + sampleInterval;
}

function analyseStretch(
  stretch: Stretch,
  carrier: Waveform | undefined,
  name: (frame: Frame) => NamedFrame,
  coil?: CalibrationCoil,
): Part {
  const { decoded, undecoded, fragments } = demodulate(stretch);
  const [edges, analogue, timing]: [Edge[][], Measured[][], Measured[][]] = [[], [], []];
  function measureBurst(burst: Burst): Edge[] {
    const found = burst.type === 'A' ? { edges: pausesOf(stretch, burst), measured: [] } : typeBEdgesOf(stretch, burst);
    edges.push(found.edges);
    if (found.edges.length === 0 && decoded.some((each) => each.burst === burst))
      undecoded.push({ ...burst, atEnd: true });
    analogue.push(found.measured, found.edges.flatMap(measuredOn));
    return found.edges;
  }
  function timed({ frame: read, framing, burst }: Decoded): TimedFrame {
    const card = burst ? undefined : cardEdgesOf(read, stretch);
    const frame = name(card?.frame ?? read);
    const last = burst && measureBurst(burst).at(-1);
    const resolution = card?.resolution ?? (last ? framingResolution(stretch, last, frame) : periods(2));
    if (framing) timing.push([...framingOf(frame, framing, resolution)]);
    const t1 = last?.measured.find(({ quantity }) => quantity === 'pcd.t1');
    const lastRise = last && t1?.end !== undefined ? last.time + t1.end : undefined;
    return { frame, framing, lastRise, resolution: card?.resolution };
  }
  const frames = decoded.map(timed);
  for (const fragment of fragments) measureBurst(fragment);

  const busy = [...decoded.map(({ frame }) => frame), ...undecoded].sort((a, b) => a.start - b.start);
  const quiet = quietIn(stretch, busy);
  const frequency = quiet && carrier && carrierFrequency(carrier, stretch, quiet);
  const clock: Clock = {
    resolution: Math.max(periods(0.75), 2 * stretch.sampleInterval),
    stretch: frequency ? CARRIER_HZ / frequency.value : 1,
    drift: frequency ? frequency.resolution! / frequency.value - TIME_BASE_ERROR : UNSEEN_CARRIER_DRIFT,
  };
  timing.push([...delaysOf(frames, clock)], frequency ? [frequency] : []);
  if (quiet && coil) analogue.push([fieldStrength(stretch, quiet, coil)]);
  return {
    frames: frames.map(({ frame }) => frame),
    undecoded,
    edges: edges.flat(),
    analogue: analogue.flat(),
    timing: timing.flat(),
  };
}

function gapsInDecoding(frames: readonly NamedFrame[], undecoded: readonly Undecoded[]): string[] {
  const [first, ...others] = undecoded.filter(({ atEnd }) => !atEnd);
  const isCut = undecoded.some(({ atEnd }) => atEnd) || frames.some(({ damage }) => damage === CUT_SHORT);
  const where =
    first &&
    `${formatValue(first.start, 's')}${others.length > 0 ? ` and in ${counted(others.length, 'other place')}` : ''}`;
  return [
    ...(isCut ? ['The record is truncated: it starts or ends inside a frame.'] : []),
    ...(where ? [`The modulation at ${where} could not be decoded.`] : []),
  ];
}

function absenceOfFrames({ kind }: Inspection, hasEdges: boolean, { coil }: WaveformOptions): string[] {
  if (kind !== 'carrier')
    return ['The record holds no 13.56 MHz signal, and read as an envelope it holds no Type A or B frame.'];
  return hasEdges || coil ? [] : ['The carrier holds no Type A or Type B modulation.'];
}

export function analyseWaveform(waveform: Waveform, options: WaveformOptions = {}): Analysis {
  const inspection = inspect(waveform);
  const { kind, doubt, problems } = inspection;
  if (!kind) return emptyAnalysis(problems);
  const { envelope, ranges } = envelopeOf(waveform, inspection, (share) =>
    options.onProgress?.(ENVELOPE_SHARE_OF_WORK * share),
  );
  const name = frameNamer();
  const parts = ranges.map(([from, to]) => {
    const part = excerpt(envelope, from, to);
    const noise = noiseOf(part.samples, Math.ceil(indexAt(part, part.startTime + periods(2))));
    return analyseStretch({ ...part, noise }, kind === 'carrier' ? waveform : undefined, name, options.coil);
  });

  options.onProgress?.(DECODED_SHARE_OF_WORK);
  const frames = parts.flatMap((part) => part.frames);
  const undecoded = parts.flatMap((part) => part.undecoded);
  const edges = parts.flatMap((part) => part.edges).sort((a, b) => a.time - b.time);
  const protocol = analyseProtocol(frames);
  const absence = frames.length > 0 ? [] : absenceOfFrames(inspection, edges.length > 0, options);
  // Without a carrier or a frame, what looks like an edge may be any square wave.
  const allDoubt = doubt ?? (kind !== 'carrier' && absence.length > 0 ? 'the record holds no frame' : undefined);
  const analogue = parts.flatMap((part) => part.analogue);
  const timing = parts.flatMap((part) => part.timing);
  if (allDoubt) {
    // The FDT starts at a threshold of the last pause.
    for (const each of [...analogue, ...timing.filter(({ quantity }) => quantity === 'picc.fdt')])
      each.doubt = allDoubt;
  }
  return {
    kind,
    envelope,
    frames,
    undecoded: undecoded.map(({ start, end }) => ({ start, end })),
    edges: allDoubt ? edges.map((edge) => ({ ...edge, doubt: allDoubt })) : edges,
    findings: protocol.findings,
    measurements: measurementsOf([...analogue, ...timing, ...protocol.measured]),
    problems: [...absence, ...problems],
    frameProblems: [...gapsInDecoding(frames, undecoded), ...protocol.problems],
  };
}
