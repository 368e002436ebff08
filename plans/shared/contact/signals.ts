// Levels, edges and currents of I/O, CLK and RST.
import type { Contact, SignalContact } from '../../../core/bench/contact-roles.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import {
  edgeTimeBetween,
  rangeOf,
  type State,
  type Switching,
  settledIn,
  statesOf,
  switchingOf,
} from '../../../core/signal/two-level.ts';
import type { Work } from './exchange.ts';
import type { View } from './look.ts';
import { measured, PREFIXES } from './quantities.ts';

/** Volts. Less than this is noise on a line that does not switch. */
const LEAST_SWING = 0.5;
/** A state that the record cuts shorter than this may not have settled. */
const LEAST_CUT_STATE = 5e-6;

export function switchingOn(view: View, contact: Contact): Switching {
  const waveform = view.of(contact);
  const [least, greatest] = rangeOf(waveform.samples);
  if (greatest - least < LEAST_SWING) return { startsHigh: least > view.context.vcc / 2, edges: new Float64Array() };
  return switchingOf(waveform, least, greatest);
}

export function statesOn(view: View, contact: Contact): State[] {
  const states = statesOf(view.of(contact), switchingOn(view, contact));
  return states.filter(({ cut, start, end }) => !cut || end - start >= LEAST_CUT_STATE);
}

/** A probe's settled value in each high, or each low, state of a contact. */
export function settled(view: View, probe: Contact | `${Contact} current`, high: boolean): Instance[] {
  return statesOn(view, probe.replace(' current', '') as Contact)
    .filter((state) => state.high === high)
    .map(({ start, end }) => ({ value: settledIn(view.of(probe), { start, end }), start, end, context: view.context }));
}

export function edgeTimes(view: View, contact: Contact, rising: boolean): Instance[] {
  const waveform = view.of(contact);
  const states = statesOn(view, contact);
  return states.flatMap((after, index) => {
    if (index === 0 || after.high !== rising) return [];
    return {
      value: edgeTimeBetween(waveform, states[index - 1]!, after),
      start: after.start,
      resolution: waveform.sampleInterval,
    };
  });
}

export function levels(view: View, contact: SignalContact): Measurement[] {
  const prefix = PREFIXES[contact];
  const [lowest, highest] = rangeOf(view.of(contact).samples);
  return [
    measured(`${prefix}.high`, settled(view, contact, true)),
    measured(`${prefix}.low`, settled(view, contact, false)),
    measured(`${prefix}.highest`, [{ value: highest, context: view.context }]),
    measured(`${prefix}.lowest`, [{ value: lowest }]),
  ];
}

export function edges(view: View, contact: 'I/O' | 'RST'): Measurement[] {
  const prefix = PREFIXES[contact];
  return [
    measured(`${prefix}.rise`, edgeTimes(view, contact, true)),
    measured(`${prefix}.fall`, edgeTimes(view, contact, false)),
  ];
}

export function currents(view: View, contact: SignalContact): [high: Measurement, low: Measurement] {
  const prefix = PREFIXES[contact];
  return [
    measured(`${prefix}.highCurrent`, settled(view, `${contact} current`, true)),
    measured(`${prefix}.lowCurrent`, settled(view, `${contact} current`, false)),
  ];
}

/** The high time over the period, for each whole cycle of CLK. */
export function dutyCycles(view: View): Required<Pick<Instance, 'value' | 'start' | 'end' | 'resolution'>>[] {
  const states = statesOn(view, 'CLK').filter(({ cut }) => !cut);
  return states.flatMap(({ high, start, end: fall }, index) => {
    const end = states[index + 1]?.end;
    if (!high || end === undefined) return [];
    return {
      value: (fall - start) / (end - start),
      start,
      end,
      resolution: view.of('CLK').sampleInterval / (end - start),
    };
  });
}

export function capacitanceWork(contact: SignalContact): Work {
  const inspection = {
    what: 'capacitance',
    where: contact,
    instruction: `Measure the capacitance between ${contact} and GND, with the contacts inactive.`,
    label: `${contact} capacitance`,
    unit: 'pF',
    usual: 10,
    plausible: [0, 10_000],
  } as const;
  return {
    key: 'capacitance',
    label: 'Capacitance',
    station: 'at the capacitance meter',
    needs: [{ role: 'inspector' }],
    gather: async ({ inspector }, signal) => ({ capacitance: await inspector.measure(inspection, signal) }),
    measure: (evidence) => ({
      measurements: [
        measured(`${PREFIXES[contact]}.capacitance`, [{ value: evidenceOf(evidence, 'capacitance', 'reading').value }]),
      ],
    }),
  };
}
