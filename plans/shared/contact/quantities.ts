import type { Instance, Measurement } from '../../../core/judging/measurement.ts';
import type { Unit } from '../../../core/units.ts';

/** What is measured on each of I/O, CLK and RST, as `io.high`, `clk.high` and `rst.high`. */
const OF_A_SIGNAL = {
  high: ['high level', 'V'],
  low: ['low level', 'V'],
  highest: ['highest voltage', 'V'],
  lowest: ['lowest voltage', 'V'],
  rise: ['rise time', 's'],
  fall: ['fall time', 's'],
  highCurrent: ['current when high', 'A'],
  lowCurrent: ['current when low', 'A'],
  capacitance: ['capacitance', 'pF'],
} as const;

export const PREFIXES = { 'I/O': 'io', CLK: 'clk', RST: 'rst' } as const;

const OTHERS = {
  'scenario.duration': ['Duration of the Test Scenario', 's'],
  'frames.violations': ['Frames that break a rule', 'count'],
  'corner.volts': ['A level that the apparatus sets', 'V'],
  'corner.dutyCycle': ['Duty cycle that the apparatus sets', 'fraction'],
  'vcc.lowest': ['VCC, lowest', 'V'],
  'vcc.highest': ['VCC, highest', 'V'],
  'vcc.current': ['ICC, greatest mean over 1 ms', 'A'],
  'vcc.stoppedCurrent': ['ICC with the clock stopped', 'A'],
  'vcc.spikeRise': ['Spike of ICC, above the mean', 'A'],
  'vcc.spikeDuration': ['Spike of ICC, duration', 's'],
  'vcc.spikeCharge': ['Spike of ICC, charge', 'A·s'],
  'clk.riseShare': ['CLK rise time, of the period', 'fraction'],
  'clk.fallShare': ['CLK fall time, of the period', 'fraction'],
  'clk.dutyCycle': ['CLK duty cycle, of each cycle', 'fraction'],
  'clk.frequency': ['CLK frequency', 'Hz'],
  'clk.initialFrequency': ['CLK frequency at reset', 'Hz'],
  'rst.lowClocks': ['RST low, counted in the capture', 'clocks'],
  'vpp.pause': ['VPP in the pause state', 'V'],
  'vpp.programming': ['VPP in the programming state', 'V'],
  'vpp.edge': ['VPP rise and fall time', 's'],
  'vpp.pauseCurrent': ['IPP in the pause state', 'A'],
  'vpp.current': ['IPP in the programming state', 'A'],
  'sequence.inactive': ['Voltage of an inactive contact', 'V'],
  'sequence.vccToIo': ['From VCC on to I/O in reception', 's'],
  'sequence.ioToClk': ['From I/O in reception to CLK on', 's'],
  'sequence.clkToRst': ['From CLK on to RST high', 's'],
  'sequence.rstToClk': ['From RST low to CLK low', 's'],
  'sequence.clkToIo': ['From CLK low to I/O low', 's'],
  'sequence.ioToVcc': ['From I/O low to VCC off', 's'],
  'contacts.uncovered': ['Minimum areas that are not wholly covered', 'count'],
  'contacts.joined': ['Minimum areas that are joined to another', 'count'],
  'contacts.resistance': ['Surface resistance', 'Ω'],
  'contacts.highest': ['Highest point, above the base thickness', 'mm'],
  'contacts.lowest': ['Lowest point, above the base thickness', 'mm'],
  'contacts.tipRadius': ['Radius of the measurement tip', 'mm'],
  'esd.withstood': ['Highest discharge withstood', 'V'],
  'esd.class': ['Class of ESD failure threshold', 'count'],
  'function.before': ['Failures of the function check, before', 'count'],
  'function.failures': ['Failures of the function check', 'count'],
  'atr.mismatches': ['Differences between the ATR and the ICS', 'count'],
} as const;

export type Quantity = keyof typeof OTHERS | `${(typeof PREFIXES)[keyof typeof PREFIXES]}.${keyof typeof OF_A_SIGNAL}`;

const QUANTITIES = {
  ...OTHERS,
  ...Object.fromEntries(
    Object.entries(PREFIXES).flatMap(([contact, prefix]) =>
      Object.entries(OF_A_SIGNAL).map(([name, [label, unit]]) => [`${prefix}.${name}`, [`${contact} ${label}`, unit]]),
    ),
  ),
} as Record<Quantity, readonly [label: string, unit: Unit]>;

export function unitOf(name: Quantity): Unit {
  return QUANTITIES[name][1];
}

export function measured(name: Quantity, instances: readonly Instance[], more: Partial<Measurement> = {}): Measurement {
  const [label, unit] = QUANTITIES[name];
  return { name, label, unit, instances, ...more };
}
