// A generator whose first output feeds the test PCD assembly, through an amplifier.
import type { FieldGenerator } from '../../core/bench/card-roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { CARRIER_HZ } from '../../core/iso14443/constants.ts';
import { formatValue } from '../../core/units.ts';
import type { Scpi } from '../visa/scpi.ts';
import { pause } from '../waiting.ts';

export interface GeneratorDialect {
  models: RegExp;
  /** A plain sine into 50 Ω. The load comes first, since changing it rescales the amplitude. */
  carrier: readonly string[];
  amplitude: string;
}

export const KEYSIGHT: GeneratorDialect = {
  models: /^(keysight|agilent)[^,]*,\s*33[56]\d\d[AB]/i,
  carrier: [
    'OUTP1:LOAD 50',
    'SOUR1:AM:STAT OFF',
    'SOUR1:BURS:STAT OFF',
    'SOUR1:SWE:STAT OFF',
    'SOUR1:FUNC SIN',
    `SOUR1:FREQ ${CARRIER_HZ}`,
    'SOUR1:VOLT:UNIT VPP',
    'SOUR1:VOLT:OFFS 0',
  ],
  amplitude: 'SOUR1:VOLT',
};

export const TEKTRONIX: GeneratorDialect = {
  models: /^tektronix[^,]*,\s*AFG3/i,
  carrier: [
    'OUTP1:IMP 50',
    'SOUR1:AM:STAT OFF',
    'SOUR1:BURS:STAT OFF',
    'SOUR1:FREQ:MODE CW',
    'SOUR1:FUNC SIN',
    `SOUR1:FREQ ${CARRIER_HZ}`,
    'SOUR1:VOLT:UNIT VPP',
    'SOUR1:VOLT:OFFS 0',
  ],
  amplitude: 'SOUR1:VOLT:AMPL',
};

const READ_BACK_TOLERANCE = 0.02;
/** How often the output is checked during an exposure, so that an output that tripped is not counted as on. */
const WATCH_MS = 2000;

export class Generator implements FieldGenerator {
  readonly #scpi: Scpi;
  readonly #dialect: GeneratorDialect;
  readonly #scale: { voltsPerAPerM: number; mostVolts: number };
  /** Peak to peak. Kept while the field is off. */
  #volts?: number;

  constructor(scpi: Scpi, dialect: GeneratorDialect, scale: { voltsPerAPerM: number; mostVolts: number }) {
    this.#scpi = scpi;
    this.#dialect = dialect;
    this.#scale = scale;
  }

  async setLevel(nominalAPerM: number, signal: AbortSignal): Promise<void> {
    const volts = nominalAPerM * this.#scale.voltsPerAPerM;
    if (!(volts > 0 && volts <= this.#scale.mostVolts)) {
      const [needed, ceiling] = [volts, this.#scale.mostVolts].map((each) => formatValue(each, 'V'));
      throw new InstrumentError(
        `${formatValue(nominalAPerM, 'A/m')} would take ${needed} peak to peak from the generator, and its ceiling is ${ceiling}.`,
      );
    }
    this.#volts = Number(volts.toPrecision(5));
    await this.#switchOn(signal);
  }

  async expose(
    { count, offSeconds, onSeconds }: Parameters<FieldGenerator['expose']>[0],
    signal: AbortSignal,
  ): ReturnType<FieldGenerator['expose']> {
    const start = performance.now();
    try {
      for (let cycle = 0; cycle < count; cycle++) {
        if (offSeconds > 0) await this.switchOff();
        await pause(1000 * offSeconds, signal);
        await this.#switchOn(signal);
        const end = performance.now() + 1000 * onSeconds;
        while (performance.now() < end) {
          await pause(Math.min(WATCH_MS, end - performance.now()), signal);
          if (!(await this.#isOn(signal)))
            throw new InstrumentError('The generator’s output went off during the exposure.');
        }
      }
    } finally {
      await this.switchOff();
    }
    return { kind: 'reading', origin: 'instrument', value: (performance.now() - start) / 1000, unit: 's' };
  }

  /** Leaves a field that is on undisturbed. */
  async ensureOn(signal: AbortSignal): Promise<void> {
    if (!(await this.#isOn(signal))) await this.#switchOn(signal);
  }

  switchOff(): Promise<void> {
    return this.#scpi.switchOff('OUTP1');
  }

  async #isOn(signal: AbortSignal): Promise<boolean> {
    return (await this.#scpi.number('OUTP1?', signal)) === 1;
  }

  /** Only once the amplitude has been read back. */
  async #switchOn(signal: AbortSignal): Promise<void> {
    const [scpi, { carrier, amplitude }, volts] = [this.#scpi, this.#dialect, this.#volts];
    if (volts === undefined)
      throw new InstrumentError('The generator has no level yet. Give it the role Field generator too.');
    await scpi.apply(['*CLS', ...carrier, `${amplitude} ${volts}`], signal);
    const set = await scpi.number(`${amplitude}?`, signal);
    if (Math.abs(set / volts - 1) > READ_BACK_TOLERANCE)
      throw new InstrumentError(`The generator took ${formatValue(set, 'V')} for ${formatValue(volts, 'V')}.`);
    await scpi.apply(['OUTP1 ON'], signal);
  }
}
