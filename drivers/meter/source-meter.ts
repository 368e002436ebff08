import { z } from 'zod';
import type { Meter } from '../../core/bench/roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import { formatValue } from '../../core/units.ts';
import { closingOnFailure, defineDriver } from '../driver.ts';
import { linkSettings, Scpi, visaAddress } from '../visa/scpi.ts';

type Quantity = 'VOLT' | 'CURR';

interface Dialect {
  models: RegExp;
  prepare: readonly string[];
  /** Each takes the quantity that is measured. */
  limit(measured: Quantity): string;
  fourWires(measured: Quantity): string;
  /** Returns the measured value among the numbers that `:READ?` gives. */
  pick(values: number[], measured: Quantity): number | undefined;
}

const DIALECTS: readonly Dialect[] = [
  {
    models: /^keithley[^,]*,\s*(MODEL )?24[0-4]\d/i,
    prepare: [':FORM:ELEM VOLT,CURR'],
    limit: (measured) => `:SENS:${measured}:PROT`,
    fourWires: () => ':SYST:RSEN',
    pick: (values, measured) => values[measured === 'VOLT' ? 0 : 1],
  },
  {
    models: /^keithley[^,]*,\s*(MODEL )?24[5-7]\d/i,
    prepare: [],
    limit: (measured) => (measured === 'VOLT' ? ':SOUR:CURR:VLIM' : ':SOUR:VOLT:ILIM'),
    fourWires: (measured) => `:SENS:${measured}:RSEN`,
    pick: ([value]) => value,
  },
];

/** Forces one quantity and measures the other, which may not pass `limit`. */
export interface Forcing {
  forced: Quantity;
  level: number;
  limit: number;
  fourWires?: boolean;
}

export class SourceMeter {
  readonly #scpi: Scpi;
  readonly #dialect: Dialect;
  readonly #ceilings: Record<Quantity, number>;

  constructor(scpi: Scpi, ceilings: { mostVolts: number; mostAmperes: number }) {
    this.#scpi = scpi;
    this.#dialect = scpi.choose(DIALECTS, 'a source meter');
    this.#ceilings = { VOLT: ceilings.mostVolts, CURR: ceilings.mostAmperes };
  }

  /** The output is on for this reading only, and only once the limit is set. */
  async measure({ forced, level, limit, fourWires }: Forcing, signal: AbortSignal): Promise<number> {
    const [scpi, dialect] = [this.#scpi, this.#dialect];
    const measured = forced === 'VOLT' ? 'CURR' : 'VOLT';
    this.#checkCeiling(forced, level);
    this.#checkCeiling(measured, limit);
    const functions = [`:SOUR:FUNC ${forced}`, `:SENS:FUNC "${measured}"`, `:SENS:${measured}:RANG:AUTO ON`];
    const levels = [`${dialect.limit(measured)} ${limit}`, `:SOUR:${forced} ${level}`];
    await scpi.apply(
      [
        '*CLS',
        ...dialect.prepare,
        ...functions,
        `${dialect.fourWires(measured)} ${fourWires ? 'ON' : 'OFF'}`,
        ...levels,
      ],
      signal,
    );
    try {
      await scpi.send([':OUTP ON'], signal);
      const value = dialect.pick(await scpi.numbers(':READ?', signal), measured);
      if (value === undefined) throw new InstrumentError('The source meter sent no reading.');
      if (await scpi.number(`${dialect.limit(measured)}:TRIP?`, signal))
        throw new InstrumentError('The source meter reached its limit, so its reading says nothing. Check the wiring.');
      return value;
    } finally {
      await this.switchOff();
    }
  }

  switchOff(): Promise<void> {
    return this.#scpi.switchOff(':OUTP');
  }

  #checkCeiling(quantity: Quantity, value: number): void {
    if (Math.abs(value) <= this.#ceilings[quantity]) return;
    const [wanted, ceiling] = [value, this.#ceilings[quantity]].map((each) =>
      formatValue(each, quantity === 'VOLT' ? 'V' : 'A'),
    );
    throw new InstrumentError(`${wanted} is above the source meter’s ceiling of ${ceiling}.`);
  }
}

const settings = z.strictObject({
  mostVolts: numberIn(0.02, 21, 'V').default(20).meta({ title: 'Voltage ceiling' }),
  mostAmperes: numberIn(1e-6, 1, 'A').default(0.1).meta({ title: 'Current ceiling' }),
  supplyVolts: numberIn(0, 21, 'V').default(0).meta({ title: 'Supply while it reads a current' }),
  testAmperes: numberIn(1e-6, 1, 'A').default(0.01).meta({ title: 'Test current for a resistance' }),
  testVolts: numberIn(0.02, 21, 'V').default(0.02).meta({ title: 'Highest voltage for a resistance' }),
  ...linkSettings.shape,
});

function meterOn(source: SourceMeter, set: z.output<typeof settings>): Meter {
  async function valueIn(unit: string, signal: AbortSignal): Promise<number> {
    if (unit === 'V') return source.measure({ forced: 'CURR', level: 0, limit: set.mostVolts }, signal);
    if (unit === 'A') return source.measure({ forced: 'VOLT', level: set.supplyVolts, limit: set.mostAmperes }, signal);
    if (unit !== 'Ω') throw new InstrumentError(`A source meter cannot read a value in ${unit}.`);
    // Both ways round, which cancels thermal voltages.
    const drop = (level: number): Promise<number> =>
      source.measure({ forced: 'CURR', level, limit: set.testVolts, fourWires: true }, signal);
    return ((await drop(set.testAmperes)) - (await drop(-set.testAmperes))) / (2 * set.testAmperes);
  }
  return {
    read: async ({ unit }, signal) => ({
      kind: 'reading',
      origin: 'instrument',
      value: await valueIn(unit, signal),
      unit,
    }),
  };
}

export const sourceMeterDriver = defineDriver({
  title: 'Source meter',
  models: 'Keithley 2400 series, and 2450 to 2470 with the SCPI command set.',
  roles: ['meter'],
  address: visaAddress('TCPIP::192.168.1.23::5025::SOCKET'),
  settings,
  async open(opening, signal) {
    const scpi = await Scpi.open(opening, signal);
    return closingOnFailure(scpi, async () => {
      const source = new SourceMeter(scpi, opening.settings);
      const meter = { device: meterOn(source, opening.settings), makeSafe: () => source.switchOff() };
      return { identity: scpi.identity, players: { meter }, close: () => scpi.close() };
    });
  },
});
