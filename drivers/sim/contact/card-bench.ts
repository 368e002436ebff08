// A simulated card with contacts, in a simulated ICC-test-apparatus.
import type { Players } from '../../../core/bench/bench.ts';
import type {
  ContactCaptureRequest,
  ContactTester,
  Driving,
  Inspector,
  SignalContact,
} from '../../../core/bench/contact-roles.ts';
import type { ContactCardDesign } from '../../../core/bench/simulated-device.ts';
import { apduLinkOver } from '../../../core/iso7816/apdu-link.ts';
import type { ContactEvent } from '../../../core/iso7816/frame.ts';
import { classAt, NOMINAL_VOLTS, RESET_CLOCKS } from '../../../core/iso7816/parameters.ts';
import { noise, type Random, seededRandom } from '../../../core/random.ts';
import { SimulatedContactCard } from './card.ts';
import type { ContactCardModel } from './card-model.ts';
import { SimulatedPort } from './port.ts';
import { characterOn, LEAD_SECONDS, type Scene, type Swing, simulatedScope } from './scope.ts';

const origin = 'simulated';
const USUAL_CLOCK_HZ = 3.5712e6;
const BODY_MM = 0.78;

export class SimulatedTester extends SimulatedPort implements ContactTester {
  card?: SimulatedContactCard;
  sample = '';
  readonly destroyed = new Set<string>();
  vccVolts = 0;
  readonly #design: ContactCardDesign;
  readonly #model: ContactCardModel;

  constructor(design: ContactCardDesign, model: ContactCardModel) {
    super();
    this.#design = design;
    this.#model = model;
  }

  #starts(event: Driving['event']): boolean {
    const [model, { dutyCycle = 0.5, signal }] = [this.#model, this.corner];
    const voltageClass = classAt(this.vccVolts);
    const resetVolts = (signal?.contact === 'RST' && signal.highVolts) || this.vccVolts;
    return (
      !model.mute &&
      !this.destroyed.has(this.sample) &&
      (event === 'cold reset' || model.answersWarmReset) &&
      (model.answersAnyClass || this.#design.classes.includes(voltageClass)) &&
      this.vccVolts >= model.leastSupplyShare * NOMINAL_VOLTS[voltageClass] &&
      dutyCycle >= model.leastDutyCycle &&
      resetVolts >= model.resetThreshold * this.vccVolts
    );
  }

  async drive({
    event,
    notBefore,
    voltageClass,
    lowClocks = RESET_CLOCKS,
    clockHz,
    seconds = 0,
  }: Driving): Promise<ContactEvent> {
    const { corner } = this;
    const start = Math.max(this.now, notBefore);
    if (event === 'cold reset') {
      this.vccVolts = voltageClass
        ? NOMINAL_VOLTS[voltageClass]
        : (corner.vccVolts ?? NOMINAL_VOLTS[corner.voltageClass]);
      this.clockHz = corner.clockHz ?? USUAL_CLOCK_HZ;
    }
    const done: ContactEvent = { event, start, end: start + seconds, clockHz: clockHz ?? this.clockHz };
    if (event.endsWith('reset')) {
      Object.assign(done, { end: start + lowClocks / done.clockHz, lowClocks, vccVolts: this.vccVolts });
      this.card = this.#starts(event) ? new SimulatedContactCard(this.#design, this.#model, done.clockHz) : undefined;
      this.run(this.card?.afterReset(done.end));
    } else if (event === 'deactivation') this.run(undefined);
    else if (event === 'clock change') {
      this.card?.setClock(done.clockHz);
      this.wake();
    }
    this.note(done);
    return done;
  }
}

function sceneAt(
  moment: ContactCaptureRequest['moment'],
  tester: SimulatedTester,
  model: ContactCardModel,
): Scene | undefined {
  const { corner, vccVolts: vcc, events, last } = tester;
  const input = (contact: SignalContact, usualEdge: number): Swing => {
    const {
      lowVolts = 0,
      highVolts = vcc,
      edgeSeconds = usualEdge,
    } = corner.signal?.contact === contact ? corner.signal : {};
    const ohms = model.inputOhms[contact];
    return { volts: [lowVolts, highVolts], amperes: [lowVolts / ohms, highVolts / ohms], edgeSeconds };
  };
  const icc = moment === 'clock stop' ? model.iccStoppedAmperes : (model.iccAmperes * vcc) / 5;
  const scene: Scene = {
    swings: {
      VCC: { volts: [0, vcc], amperes: [0, icc], edgeSeconds: 4e-6 },
      VPP: { volts: [vcc, corner.vppVolts ?? vcc], amperes: [0, model.ippAmperes], edgeSeconds: 40e-6 },
      RST: input('RST', 100e-9),
      CLK: input('CLK', 8e-9),
      'I/O': input('I/O', 100e-9),
    },
    switching: {},
    clock: { hz: tester.clockHz, dutyCycle: corner.dutyCycle ?? 0.5 },
  };
  switch (moment) {
    case 'work':
      return { ...scene, spikes: { ...model.spike, amperes: (model.spike.amperes * vcc) / 5, volts: 0 } };
    case 'clock stop':
      return events.some(({ event }) => event === moment) ? { ...scene, switching: { CLK: [] } } : undefined;
    case 'reader character':
      return last.port && { ...scene, ...characterOn(last.port) };
    case 'card character': {
      const volts = [model.outputOhms * (corner.signal?.lowAmperes ?? 0), 0.98 * vcc] as const;
      const swings = { ...scene.swings, 'I/O': { volts, edgeSeconds: model.outputEdgeSeconds } };
      return last.device && { ...scene, swings, ...characterOn(last.device) };
    }
    case 'activation': {
      const rise = 2 * LEAD_SECONDS + (events[0]?.end ?? 0);
      return {
        ...scene,
        switching: { VCC: [LEAD_SECONDS], CLK: [2 * LEAD_SECONDS], RST: [rise] },
        seconds: rise + 100e-6,
      };
    }
    case 'programming':
      return tester.card?.hasProgrammed ? { ...scene, switching: { VPP: [200e-6, 1.7e-3] } } : undefined;
    default:
      return undefined;
  }
}

function inspectorOf(tester: SimulatedTester, model: ContactCardModel, random: Random): Inspector {
  return {
    async check({ what, where }) {
      if (what === 'rolling' && model.cracksUnderWheels) tester.destroyed.add(tester.sample);
      const isFaulty = what === 'coverage' ? model.bareContact === where : model.joinedContacts.includes(where);
      return { kind: 'observation', origin, text: isFaulty ? 'No' : 'Yes' };
    },
    async measure({ what, unit }) {
      const truth = what === 'resistance' ? model.surfaceOhms : what === 'capacitance' ? model.capacitancePf : 0.5;
      return { kind: 'reading', origin, unit, value: truth * (1 + (what === 'tip radius' ? 0 : 0.02 * noise(random))) };
    },
    async profile() {
      const heightAt = (step: number): number =>
        BODY_MM + (step >= 4 && step <= 28 ? model.heightMm : 0) + 0.002 * noise(random);
      return { origin, heightsMm: Array.from({ length: 33 }, (_, step) => heightAt(step)) };
    },
  };
}

export function contactCardBench(design: ContactCardDesign, model: ContactCardModel): Players {
  const random = seededRandom(7816);
  const tester = new SimulatedTester(design, model);
  return {
    contactTester: { device: tester, can: () => true, makeSafe: () => tester.close() },
    cardLink: { device: apduLinkOver(tester, { voltageClass: design.classes[0]! }) },
    contactScope: { device: simulatedScope((moment) => sceneAt(moment, tester, model), random) },
    inspector: { device: inspectorOf(tester, model, random) },
    positioner: {
      device: {
        async mount(sample) {
          tester.sample = sample;
        },
        moveTo: () => Promise.reject(new Error('A card with contacts has one place in its connector.')),
      },
    },
    esdSimulator: {
      device: {
        async discharge({ volts, place }) {
          if (Math.abs(volts) >= model.esdDestroysVolts) tester.destroyed.add(tester.sample);
          return { kind: 'observation', origin, text: place };
        },
      },
    },
  };
}
