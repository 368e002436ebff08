import type { Instance, Measurement } from '../judging/measurement.ts';

const framing = (sender: string) =>
  ({
    sofLow: { label: `${sender} SOF low`, unit: 'etu' },
    sofHigh: { label: `${sender} SOF high`, unit: 'etu' },
    bitBoundary: { label: `${sender} bit boundary error`, unit: 'etu' },
    egt: { label: `${sender} EGT`, unit: 'etu' },
    eof: { label: `${sender} EOF`, unit: 'etu' },
  }) as const;
const [reader, card] = [framing('Reader'), framing('Card')];

/** All that an analysis can measure, in the order in which it is listed. docs/analysis.md defines each. */
export const QUANTITIES = {
  'pcd.carrier': { label: 'Carrier frequency', unit: 'Hz' },
  'pcd.field': { label: 'Field strength', unit: 'A/m' },
  'pcd.t1': { label: 't1', unit: 's' },
  'pcd.t2': { label: 't2', unit: 's' },
  'pcd.t3': { label: 't3', unit: 's' },
  'pcd.t4': { label: 't4', unit: 's' },
  'pcd.a': { label: 'Residual carrier', unit: 'fraction' },
  'pcd.overshoot': { label: 'Overshoot', unit: 'fraction' },
  'pcd.undershoot': { label: 'Undershoot after the rise', unit: 'fraction' },
  'pcd.rebound': { label: 'Rebound in the fall', unit: 's' },
  'pcd.m': { label: 'Modulation index', unit: 'fraction' },
  'pcd.tf': { label: 'Fall time tf', unit: 's' },
  'pcd.tr': { label: 'Rise time tr', unit: 's' },
  'pcd.hf': { label: 'Undershoot hf', unit: 'fraction' },
  'pcd.hr': { label: 'Overshoot hr', unit: 'fraction' },
  'pcd.reversals': { label: 'Reversals in an edge', unit: 'count' },
  'pcd.edgeSkew': { label: 'Rise time less fall time', unit: 's', use: 'information' },
  'pcd.sofLow': reader.sofLow,
  'pcd.sofHigh': reader.sofHigh,
  'pcd.bitBoundary': reader.bitBoundary,
  'pcd.egt': reader.egt,
  'pcd.eof': reader.eof,
  'pcd.fdt': { label: 'FDT, card to reader', unit: 's' },
  'pcd.requestGuard': { label: 'Request guard time', unit: 's' },
  'pcd.tr2': { label: 'TR2', unit: 's' },
  'pcd.violations': { label: 'Reader protocol violations', unit: 'count' },
  'picc.fdt': { label: 'FDT, reader to card', unit: 's' },
  'picc.tr0': { label: 'TR0', unit: 's' },
  'picc.tr1': { label: 'TR1', unit: 's' },
  'picc.sofLow': card.sofLow,
  'picc.sofHigh': card.sofHigh,
  'picc.bitBoundary': card.bitBoundary,
  'picc.egt': card.egt,
  'picc.eof': card.eof,
  'picc.subcarrierOff': { label: 'Subcarrier turn-off', unit: 'etu' },
  'picc.violations': { label: 'Card protocol violations', unit: 'count' },
  'picc.lmaUpper': { label: 'Upper sideband', unit: 'V peak' },
  'picc.lmaLower': { label: 'Lower sideband', unit: 'V peak' },
  'picc.resonance': { label: 'Resonance frequency', unit: 'Hz', use: 'information' },
  'picc.q': { label: 'Quality factor', unit: 'ratio', use: 'information' },
  'sweep.bestMatch': { label: 'Frequency of least reflection', unit: 'Hz', use: 'information' },
} as const satisfies Record<string, Omit<Measurement, 'name' | 'instances'>>;

export type Quantity = keyof typeof QUANTITIES;

export interface Measured extends Instance {
  quantity: Quantity;
}

/** Gathers instances into one measurement for each quantity that has any. */
export function measurementsOf(measured: Iterable<Measured>): Measurement[] {
  const found = new Map<string, Instance[]>(Object.keys(QUANTITIES).map((name) => [name, []]));
  for (const instance of measured) found.get(instance.quantity)!.push(instance);
  return Object.entries(QUANTITIES)
    .map(([name, quantity]) => ({ name, ...quantity, instances: found.get(name)! }))
    .filter(({ instances }) => instances.length > 0);
}

/** The measurements that a test case needs. One that was not found comes back empty, which is inconclusive. */
export function pick(
  { measurements }: { measurements: readonly Measurement[] },
  names: readonly Quantity[],
  keep: (instance: Instance) => boolean = () => true,
): Measurement[] {
  return names.map((name) => ({
    name,
    ...QUANTITIES[name],
    use: 'result',
    instances: measurements.find((each) => each.name === name)?.instances.filter(keep) ?? [],
  }));
}
