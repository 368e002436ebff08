// Every role of a card bench, played around the simulated cards.
import type { Players } from '../../../core/bench/bench.ts';
import type { CardLink } from '../../../core/bench/card-roles.ts';
import type { ContactlessCardDesign } from '../../../core/bench/simulated-device.ts';
import type { Reading } from '../../../core/evidence.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { noise, seededRandom } from '../../../core/random.ts';
import type { Unit } from '../../../core/units.ts';
import { Assembly } from './assembly.ts';
import { SimulatedCard } from './card.ts';
import type { CardModel } from './card-model.ts';
import { record, sweepOf } from './probes.ts';

const origin = 'simulated';
const SECONDS_TO_BURN = 60;
const COMMANDS_BEFORE_PULLED_AWAY = 20;

const reading = (value: number, unit: Unit): Reading => ({ kind: 'reading', origin, value, unit });

function linkTo(assembly: Assembly, model: CardModel): CardLink {
  let commands = 0;
  return {
    async connect() {
      commands = 0;
      assembly.card.application.reset();
      return { origin, cardPresent: !assembly.card.destroyed };
    },
    async transmit(command) {
      const gone = model['pulled-away'] && ++commands > COMMANDS_BEFORE_PULLED_AWAY;
      return gone || assembly.card.destroyed
        ? undefined
        : toHex(assembly.card.application.process(fromHex(command)).response);
    },
  };
}

export function cardBench(design: ContactlessCardDesign, model: CardModel): Players {
  const assembly = new Assembly();
  const cards = new Map<string, SimulatedCard>();
  const random = seededRandom(10373);
  const makeSafe = async (): Promise<void> => assembly.switchField(false);
  return {
    chamber: {
      device: {
        async reach({ celsius }) {
          assembly.celsius = celsius + 0.05 * noise(random);
          return reading(assembly.celsius, '°C');
        },
      },
    },
    positioner: {
      device: {
        async mount(sample) {
          if (!cards.has(sample)) cards.set(sample, new SimulatedCard(design, model, sample));
          assembly.mount(cards.get(sample)!);
        },
        moveTo: () => Promise.reject(new Error('A card has one place in the test PCD assembly.')),
      },
    },
    fieldGenerator: {
      makeSafe,
      device: {
        async setLevel(nominalAPerM) {
          assembly.nominalAPerM = nominalAPerM;
          assembly.switchField(true);
        },
        async expose({ count, offSeconds, onSeconds }) {
          assembly.switchField(true);
          if (assembly.fieldAPerM >= model.burnsAtAPerM && count * onSeconds >= SECONDS_TO_BURN)
            assembly.card.destroyed = true;
          assembly.switchField(false);
          return reading(count * (offSeconds + onSeconds), 's');
        },
      },
    },
    cardTester: {
      makeSafe,
      can: () => true,
      device: {
        exchange: async (orders) => ({
          kind: 'trace',
          origin,
          frames: orders.flatMap((order) => assembly.carryOut(order)),
        }),
        async keepSending(order) {
          assembly.switchField(true);
          assembly.repeating = order;
        },
      },
    },
    scope: {
      device: {
        capture: async (request) => ({ kind: 'capture', origin, waveform: record(assembly, request, random) }),
      },
    },
    networkAnalyser: { device: { sweep: async (range) => sweepOf(design.resonanceHz * model.tuning, range, random) } },
    cardLink: { device: linkTo(assembly, model) },
    esdSimulator: {
      device: {
        async discharge({ volts, place }) {
          if (Math.abs(volts) >= model.esdDestroysVolts) assembly.card.destroyed = true;
          if (Math.abs(volts) >= model.esdUpsetsVolts) assembly.card.application.upsetMemory?.();
          return { kind: 'observation', origin, text: place };
        },
      },
    },
    gauge: {
      device: { measure: async ({ dimension }) => reading(model.antennaMm[dimension] + 0.05 * noise(random), 'mm') },
    },
  };
}
