// From the two records of one burst to its frames. Times are seconds from the start of the envelope.
import { analyseWaveform } from '../../core/analysis/analyse-waveform.ts';
import type { Analysis } from '../../core/analysis/analysis.ts';
import { pick, type Quantity } from '../../core/analysis/quantities.ts';
import { InstrumentError } from '../../core/errors.ts';
import { CUT_SHORT } from '../../core/iso14443/demodulate/ticks.ts';
import type { Frame, MeasuredFraming, NamedFrame } from '../../core/iso14443/frame.ts';
import { excerpt, indexAt, timeAt, type Waveform } from '../../core/signal/waveform.ts';
import { formatValue } from '../../core/units.ts';
import type { Placed } from './envelope.ts';

/** Plain carrier that the decoder wants on either side of a frame. */
export const QUIET = 40e-6;
/** The antenna has stopped ringing. */
const SETTLED = 8e-6;
/** Through generator, amplifier and antenna. */
const LONGEST_LAG = 3e-6;

function analysed(waveform: Waveform, from: number, to: number, coil: string): Analysis {
  const index = (time: number): number =>
    Math.min(waveform.samples.length, Math.max(0, Math.round(indexAt(waveform, time))));
  const analysis = analyseWaveform(excerpt(waveform, index(from), index(to)));
  if (analysis.kind !== 'carrier') throw new InstrumentError(`The ${coil} shows no carrier. Check its probe.`);
  return analysis;
}

function framingIn(analysis: Analysis, { direction }: Frame): MeasuredFraming {
  const values = (part: string): number[] =>
    pick(analysis, [`${direction}.${part}` as Quantity]).flatMap(({ instances }) =>
      instances.map(({ value }) => value),
    );
  const [first, egts] = [(part: string): number => values(part)[0] ?? Number.NaN, values('egt')];
  return {
    sofLowEtu: first('sofLow'),
    sofHighEtu: first('sofHigh'),
    leastEgtEtu: egts.length > 0 ? Math.min(...egts) : Number.NaN,
    mostEgtEtu: egts.length > 0 ? Math.max(...egts) : Number.NaN,
    eofEtu: first('eof'),
    ...(direction === 'picc' && { subcarrierOffEtu: first('subcarrierOff') }),
  };
}

/** The bytes that were ordered, at the times at which the calibration coil saw them. */
export function ownFrame({ order, start, end }: Placed, coil: Waveform): Frame {
  const analysis = analysed(coil, start - QUIET, end + QUIET, 'calibration coil');
  const seen = analysis.frames.find(
    (frame) => frame.direction === 'pcd' && Math.abs(frame.start - start) < LONGEST_LAG,
  );
  if (!seen)
    throw new InstrumentError(
      'The tester’s frame is not on the calibration coil. Check the trigger lead and the amplifier.',
    );
  const { direction, type, bitRate, hex, lastByteBits, parityOk } = order;
  // The frame delay time runs from where the last pause rises through its low threshold.
  const pause = type === 'A' ? analysis.edges.at(-1) : undefined;
  const rise = pause?.measured.find(({ quantity }) => quantity === 'pcd.t1')?.end;
  return {
    start: seen.start,
    end: pause && rise !== undefined && Number.isFinite(rise) ? pause.time + rise : seen.end,
    direction,
    type,
    bitRate,
    hex,
    ...(lastByteBits && { lastByteBits }),
    ...(parityOk === false && { parityOk }),
    ...(order.typeBFraming && { measuredFraming: framingIn(analysis, seen) }),
  };
}

function plain({ name: _, explanation: __, crcOk: ___, ...frame }: NamedFrame): Frame {
  return frame;
}

/** Silence is reported only for a record that covers the whole wait and shows nothing at all. */
export function answerTo(
  sent: Frame,
  { order }: Placed,
  sense: Waveform,
  until: number,
): { answer?: Frame; doubt?: string } {
  const recordEnd = timeAt(sense, sense.samples.length);
  const analysis = analysed(sense, sent.end + SETTLED, until, 'sense coils’ channel');
  const deadline = Math.min(sent.end + order.listen, until);
  const answer = analysis.frames.find(({ direction, start }) => direction === 'picc' && start <= deadline);
  if (answer ? answer.damage === CUT_SHORT : recordEnd < deadline)
    throw new InstrumentError(
      `The record ends ${formatValue(recordEnd - sent.end, 's')} after the tester’s frame, before the card had finished. Raise the generator’s setting "Longest record".`,
    );
  if (answer) {
    const measuredFraming = order.typeBFraming && framingIn(analysis, answer);
    return { answer: { ...plain(answer), ...(measuredFraming && { measuredFraming }) } };
  }
  if (sense.clipped) return { doubt: 'the sense coils’ record is clipped' };
  return analysis.undecoded.some(({ start }) => start <= deadline)
    ? { doubt: 'some modulation could not be decoded' }
    : {};
}
