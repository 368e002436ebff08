// Any stretch of a contact capture as a figure: the lines stacked, with characters, frames and commands beneath.
import type { ContactReport } from '../../core/analysis/report.ts';
import type { Band, Figure, Series } from '../../core/figure.ts';
import { spacedHex, toHex } from '../../core/hex.ts';
import { CHARACTER_BITS } from '../../core/iso7816/character.ts';
import { countBefore } from '../../core/iso7816/decode/clock.ts';
import { instructionOf } from '../../core/iso7816/wording.ts';
import { Thinner } from '../../core/signal/thinning.ts';
import { rangeOf } from '../../core/signal/two-level.ts';
import { formatNumber } from '../../core/units.ts';
import type { ContactChannel } from '../../drivers/files/contact-lines.ts';
import type { ContactAnalysis } from './contact-analysis.ts';

type Range = [from: number, to: number];

const COLUMNS = 1600;
/** Of the view's width, drawn beyond either side so that a drag has something to show. */
const OVERHANG = 0.3;
const MOST_BANDS = 200;
const ROWS = ['APDUs', 'Frames', 'Characters'];
/** Each line is drawn from 0 to 1. */
const LANE = { pitch: 1.3, height: 0.95 };
const ROW_PITCH = 0.8;

/** Where there are more edges than columns, each column that has any is drawn full. */
function levelsOf({ startsHigh, edges }: ContactChannel, [from, to]: Range): Pick<Series, 'x' | 'y'> {
  let passed = countBefore(edges, from);
  const level = (): number => Number(startsHigh !== (passed % 2 === 1));
  const [x, y] = [[from], [level()]];
  while (edges[passed]! <= to) {
    const time = edges[passed]!;
    const before = level();
    passed = Math.max(passed + 1, countBefore(edges, time + (to - from) / COLUMNS));
    x.push(time, time, time);
    y.push(before, 1 - before, level());
  }
  return { x: [...x, to], y: [...y, level()] };
}

interface Lane {
  label: string;
  draw(range: Range): Pick<Series, 'x' | 'y'>;
}

function laneOf(contact: string, channel: ContactChannel): Lane {
  if (!channel.waveform) return { label: contact, draw: (range) => levelsOf(channel, range) };
  const thinner = new Thinner(channel.waveform);
  const [least, greatest] = rangeOf(channel.waveform.samples);
  const bottom = Math.min(0, least);
  return {
    label: `${contact}, to ${formatNumber(greatest, 2)} V`,
    draw([from, to]) {
      const { x, y } = thinner.between(from, to, COLUMNS);
      return { x, y: y.map((volts) => (volts - bottom) / (greatest - bottom || 1)) };
    },
  };
}

/** In the rows' order. */
function bandsOf({ frames }: ContactAnalysis, report: ContactReport): Omit<Band, 'y0' | 'y1'>[][] {
  const toneOf = (from: string, isFaulty: unknown): Band['tone'] =>
    isFaulty ? 'fail' : from === 'reader' ? 'accent' : 'muted';
  return [
    report.exchanges.map(({ start, end, command, response }) => ({
      x0: start,
      x1: end,
      tone: 'ink',
      label: `${instructionOf(command)}${response ? `: ${spacedHex(response.slice(-4))}` : ''}`,
    })),
    report.frames.map(({ start, end, from, name, findings }) => ({
      x0: start,
      x1: end,
      label: name,
      tone: toneOf(from, findings.length),
    })),
    frames.flatMap(({ characters, etu, from }) =>
      characters.map(({ start, byte, badParity, errorSignal }) => ({
        x0: start,
        x1: start + CHARACTER_BITS * etu,
        label: toHex([byte]),
        tone: toneOf(from, badParity || errorSignal),
      })),
    ),
  ];
}

/** Too many to tell apart are drawn as the stretches that they fill. */
function merged(bands: Omit<Band, 'y0' | 'y1'>[], [from, to]: Range): typeof bands {
  if (bands.length <= MOST_BANDS) return bands;
  const stretches: typeof bands = [];
  for (const band of bands) {
    const last = stretches.at(-1);
    if (!last || band.x0 - last.x1 > (to - from) / MOST_BANDS) stretches.push({ ...band });
    else
      Object.assign(last, { x1: band.x1, label: '', tone: [last.tone, band.tone].includes('fail') ? 'fail' : 'muted' });
  }
  return stretches;
}

export class ContactPlot {
  /** From the bottom up. */
  readonly #lanes: Lane[];
  readonly #rows: ReturnType<typeof bandsOf>;
  readonly #record: Range;

  constructor(analysis: ContactAnalysis, report: ContactReport) {
    const { io, clk, rst, vcc, start, end } = analysis.lines;
    this.#lanes = Object.entries({ 'I/O': io, CLK: clk, RST: rst, VCC: vcc }).flatMap(([contact, channel]) =>
      channel ? laneOf(contact, channel) : [],
    );
    this.#rows = bandsOf(analysis, report);
    this.#record = [start, end];
  }

  figure(range: Range): Figure {
    const [from, to] = range;
    const drawn: Range = [
      Math.max(this.#record[0], from - OVERHANG * (to - from)),
      Math.min(this.#record[1], to + OVERHANG * (to - from)),
    ];
    const floorOf = (lane: number): number => ROWS.length * ROW_PITCH + 0.15 + lane * LANE.pitch;
    const ticks = [
      ...ROWS.map((label, row) => ({ label, value: (row + 0.45) * ROW_PITCH })),
      ...this.#lanes.map(({ label }, lane) => ({ label, value: floorOf(lane) + LANE.height / 2 })),
    ];
    return {
      title: 'Contacts',
      x: { label: 'Time', unit: 's', range },
      y: { label: '', unit: 'ratio', range: [-0.1, floorOf(this.#lanes.length)], ticks },
      series: this.#lanes.map(({ label, draw }, lane) => {
        const { x, y } = draw(drawn);
        return { name: label, x, y: y.map((level) => floorOf(lane) + LANE.height * level), style: 'line' };
      }),
      bands: this.#rows.flatMap((bands, row) =>
        merged(
          bands.filter(({ x0, x1 }) => x1 >= drawn[0] && x0 <= drawn[1]),
          range,
        ).map((band) => ({ ...band, y0: (row + 0.05) * ROW_PITCH, y1: (row + 0.85) * ROW_PITCH })),
      ),
    };
  }
}
