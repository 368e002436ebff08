// The parts of a Type B frame, in etu (ISO/IEC 14443-3, 7.1).
import { etuOf, periods } from '../iso14443/constants.ts';
import { CUT_SHORT, type Framing } from '../iso14443/demodulate/ticks.ts';
import type { NamedFrame } from '../iso14443/frame.ts';
import type { Measured, Quantity } from './quantities.ts';

/** A card changes phase only on an edge of its subcarrier, so its times are whole numbers of these. */
const HALF_SUBCARRIER_PERIOD = periods(8);
/** In etu. An EGT this little below zero is a bit boundary's error, not a short stop bit. */
const BOUNDARY_SLACK = 0.125;

/** `resolution` is that of the frame's edges, in seconds. */
export function* framingOf(
  frame: NamedFrame,
  { sof, characters, eof }: Framing,
  resolution: number,
): Generator<Measured> {
  const { direction, bitRate } = frame;
  const etu = etuOf(bitRate);
  const context = { type: 'B', bitRate };
  const doubt = frame.crcOk === false && frame.damage !== CUT_SHORT ? 'its frame did not arrive intact' : undefined;
  const isCard = direction === 'picc';
  const between = (quantity: Quantity, start: number, end: number, lessEtu = 0): Measured => {
    const halves = Math.round((end - start) / HALF_SUBCARRIER_PERIOD);
    const etus = isCard ? halves / Math.round(etu / HALF_SUBCARRIER_PERIOD) : (end - start) / etu;
    return { quantity, value: etus - lessEtu, start, end, resolution: resolution / etu, context, doubt };
  };

  yield between(`${direction}.sofLow`, sof.start, sof.end);
  for (const [n, lows] of characters.entries()) {
    const origin = lows[0]!.start;
    if (n === 0) yield between(`${direction}.sofHigh`, sof.end, origin);
    for (const edge of ['falling', 'rising'] as const) {
      const errors = (edge === 'falling' ? lows.slice(1).map(({ start }) => start) : lows.map(({ end }) => end))
        .map((time) => between(`${direction}.bitBoundary`, origin, time))
        .map((each) => ({
          ...each,
          value: Math.abs(each.value - Math.round(each.value)),
          context: { ...context, edge },
        }));
      if (errors.length > 0) yield errors.reduce((a, b) => (b.value > a.value ? b : a));
    }
    const next = characters[n + 1]?.[0];
    if (!next) continue;
    const egt = between(`${direction}.egt`, origin, next.start, 10);
    yield Math.abs(egt.value) <= BOUNDARY_SLACK ? { ...egt, value: Math.max(0, egt.value), resolution: 0 } : egt;
  }
  if (!eof) return;
  yield between(`${direction}.eof`, eof.start, eof.end);
  if (isCard && !frame.damage) yield between('picc.subcarrierOff', eof.end, Math.max(eof.end, frame.end));
}
