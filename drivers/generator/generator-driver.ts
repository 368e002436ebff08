import { z } from 'zod';
import type { Players } from '../../core/bench/bench.ts';
import { TESTER_ABILITIES } from '../../core/bench/card-roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { BIT_RATES, CARD_TYPES } from '../../core/iso14443/constants.ts';
import { numberIn } from '../../core/schema.ts';
import { closingOnFailure, defineDriver } from '../driver.ts';
import type { ScopeConnection } from '../scope/scope-driver.ts';
import { linkSettings, Scpi, visaAddress } from '../visa/scpi.ts';
import { Generator, KEYSIGHT, TEKTRONIX } from './generator.ts';
import { WaveformTester } from './waveform-tester.ts';

/** Those with two channels and arbitrary waveforms. */
const TESTER_MODELS = /^33[56][12]2[AB]/;
const { link, rawFrames, singleBits, exactDelays, shapes, framing, fdt } = TESTER_ABILITIES;
const LINKS = CARD_TYPES.flatMap((type) => BIT_RATES.map((bitRate) => link(type, bitRate)));
const ABILITIES: readonly string[] = [...LINKS, rawFrames, singleBits, exactDelays, shapes, framing, fdt];

export const generatorDriver = defineDriver({
  title: 'Waveform generator',
  models: 'Keysight 33500B and 33600A; Tektronix AFG3000 and AFG31000.',
  cannot:
    'Only a Keysight model with two arbitrary channels can be the card tester, and each frame then takes seconds.',
  roles: ['fieldGenerator', 'cardTester'],
  address: visaAddress('TCPIP::192.168.1.21::INSTR'),
  settings: z.strictObject({
    voltsPerAPerM: numberIn(0.001, 10, 'V')
      .default(0.05)
      .meta({ title: 'Amplitude for 1 A/m', description: 'Peak to peak, roughly. The calibration coil corrects it.' }),
    mostVolts: numberIn(0.001, 10, 'V')
      .default(0.5)
      .meta({ title: 'Ceiling', description: 'Peak to peak: what the amplifier’s input may take.' }),
    longestRecordMs: numberIn(5, 500, 'ms')
      .default(50)
      .meta({ title: 'Longest record', description: 'As card tester, after each frame.' }),
    ...linkSettings.shape,
  }),
  uses: { scope: { title: 'Oscilloscope', driver: 'scope', forRole: 'cardTester' } },
  can: (ability) => ABILITIES.includes(ability),
  async open(opening, signal) {
    const scpi = await Scpi.open(opening, signal);
    return closingOnFailure(scpi, async () => {
      const { identity } = scpi;
      const generator = new Generator(scpi, scpi.choose([KEYSIGHT, TEKTRONIX], 'a generator'), opening.settings);
      const makeSafe = (): Promise<void> => generator.switchOff();
      const players: Players = { fieldGenerator: { device: generator, makeSafe } };
      if (opening.roles.includes('cardTester')) {
        if (!TESTER_MODELS.test(identity.model))
          throw new InstrumentError(
            `The ${identity.model} cannot be the card tester: that takes a 33512B, 33522B, 33612A or 33622A.`,
          );
        const scope = opening.parts.scope as ScopeConnection;
        players.cardTester = {
          device: new WaveformTester(scpi, generator, scope, opening.settings.longestRecordMs),
          makeSafe,
        };
      }
      return { identity, players, close: () => scpi.close() };
    });
  },
});
