// The order in which a reader switches the contacts, and its resets.
import type { Contact } from '../../core/bench/contact-roles.ts';
import type { Instance, Measurement } from '../../core/judging/measurement.ts';
import { edgesTowards, settledIn } from '../../core/signal/two-level.ts';
import { timeAt } from '../../core/signal/waveform.ts';
import type { Look, View } from '../shared/contact/look.ts';
import { measured, type Quantity } from '../shared/contact/quantities.ts';
import { edgeTimes, levels, switchingOn } from '../shared/contact/signals.ts';

const CONTACTS = ['VCC', 'RST', 'CLK', 'I/O'] as const;
const SAMPLING = { minSampleRateHz: 100e6, duration: 100e-6 };

function edgesOn(view: View, contact: Contact, rising: boolean): number[] {
  return edgesTowards(switchingOn(view, contact), rising);
}

function gap(view: View, name: Quantity, earlier: number | undefined, later: number | undefined): Measurement {
  const isSeen = earlier !== undefined && later !== undefined;
  return measured(
    name,
    isSeen ? [{ value: later - earlier, start: earlier, end: later, resolution: view.of('VCC').sampleInterval }] : [],
  );
}

function inactive(view: View, start: number, end: number | undefined): Measurement {
  const instances =
    end === undefined || !(end > start)
      ? []
      : CONTACTS.map((contact) => ({ value: settledIn(view.of(contact), { start, end }) }));
  return measured('sequence.inactive', instances);
}

/** Each contact counts as switched at the middle of its swing. */
export const ACTIVATION: Look = {
  request: { moment: 'activation', probes: CONTACTS, ...SAMPLING },
  measure(view) {
    const [vcc, rst, clk, io] = CONTACTS.map((contact) => edgesOn(view, contact, true)[0]);
    return [
      inactive(view, view.of('VCC').startTime, vcc && Math.min(vcc, clk ?? vcc, io ?? vcc, rst ?? vcc)),
      gap(view, 'sequence.vccToIo', vcc, io),
      gap(view, 'sequence.ioToClk', io, clk),
      gap(view, 'sequence.clkToRst', clk, rst),
    ];
  },
  plot: { probes: ['VCC', 'I/O', 'RST'] },
};

export const DEACTIVATION: Look = {
  request: { moment: 'deactivation', probes: CONTACTS, ...SAMPLING },
  measure(view) {
    const [vcc, rst, clk, io] = CONTACTS.map((contact) => edgesOn(view, contact, false).at(-1));
    const supply = view.of('VCC');
    // A clock that was stopped low beforehand has no step to take.
    const isStopped = clk === undefined && !switchingOn(view, 'CLK').startsHigh;
    return [
      ...(isStopped ? [] : [gap(view, 'sequence.rstToClk', rst, clk)]),
      gap(view, 'sequence.clkToIo', isStopped ? rst : clk, io),
      gap(view, 'sequence.ioToVcc', io, vcc),
      { ...inactive(view, vcc ?? Infinity, timeAt(supply, supply.samples.length - 1)), use: 'information' },
    ];
  },
  plot: { probes: ['VCC', 'I/O', 'RST'] },
};

/** Counts the cycles of CLK while RST is low. */
export function resetLook(moment: 'activation' | 'warm reset'): Look {
  return {
    request: { moment, probes: ['RST', 'CLK', 'VCC'], ...SAMPLING },
    measure(view) {
      const from = moment === 'activation' ? edgesOn(view, 'VCC', true)[0] : edgesOn(view, 'RST', false)[0];
      const to = edgesOn(view, 'RST', true).find((time) => time > from!);
      const cycles = edgesOn(view, 'CLK', true).filter((time) => time > from! && time < to!);
      const low: Instance[] = to === undefined ? [] : [{ value: cycles.length, start: from, end: to }];
      const seconds = cycles.at(-1)! - cycles[0]!;
      const value = (cycles.length - 1) / seconds;
      const frequency = measured('clk.initialFrequency', [
        { value, resolution: (value * view.of('CLK').sampleInterval) / seconds },
      ]);
      return [measured('rst.lowClocks', low), ...(moment === 'activation' ? [frequency] : []), ...levels(view, 'RST')];
    },
    plot: { probes: ['RST'], limits: ['rst.high', 'rst.low'] },
  };
}

/** RST has one edge at each end of a session. */
export const RST_EDGES: Look[] = (['activation', 'deactivation'] as const).map((moment) => ({
  request: { moment, probes: ['RST', 'VCC'], minSampleRateHz: 50e6, duration: 100e-6 },
  measure: (view) => [
    ...levels(view, 'RST'),
    measured(moment === 'activation' ? 'rst.rise' : 'rst.fall', edgeTimes(view, 'RST', moment === 'activation')),
  ],
  plot: moment === 'activation' ? { probes: ['RST'], limits: ['rst.high', 'rst.low'] } : undefined,
}));
