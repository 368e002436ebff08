// A simulated contact reader, in a simulated IFD-test-apparatus.
import type { Players } from '../../../core/bench/bench.ts';
import type { ContactCaptureRequest, SignalContact } from '../../../core/bench/contact-roles.ts';
import type { ContactReaderDesign } from '../../../core/bench/simulated-device.ts';
import { noise, seededRandom } from '../../../core/random.ts';
import { SimulatedPort } from './port.ts';
import { SimulatedContactReader } from './reader.ts';
import type { ContactReaderModel } from './reader-model.ts';
import { characterOn, LEAD_SECONDS, type Scene, type Swing, simulatedScope } from './scope.ts';

const PULL_UP_OHMS = 10e3;
const TAIL_SECONDS = 30e-6;

function steadyScene(
  port: Pick<SimulatedPort, 'corner' | 'events'>,
  model: ContactReaderModel,
  programmingVolts = 0,
): Scene {
  const { iccAmperes = 0, spikes, signal } = port.corner;
  const supply = port.events.findLast(({ vccVolts }) => vccVolts)?.vccVolts ?? 0;
  const vcc = supply - iccAmperes * model.supplyOhms;
  const output = (contact: SignalContact): Swing => {
    const { lowAmperes = 0, highAmperes = 0 } = signal?.contact === contact ? signal : {};
    const ohms = model.outputOhms[contact];
    const overshoot = contact === 'I/O' ? model.overshoot : 0;
    return {
      volts: [-lowAmperes * ohms, vcc - highAmperes * ohms],
      edgeSeconds: model.edgeSeconds[contact],
      overshoot,
    };
  };
  return {
    swings: {
      VCC: { volts: [0, vcc], amperes: [0, iccAmperes], edgeSeconds: 4e-6 },
      VPP: { volts: [vcc, model.vppShare * programmingVolts], edgeSeconds: 60e-6 },
      RST: output('RST'),
      CLK: output('CLK'),
      'I/O': output('I/O'),
    },
    switching: {},
    clock: { hz: model.clockHz, dutyCycle: model.dutyCycle, glitchEvery: model.glitchEvery },
    spikes: spikes && { ...spikes, volts: -spikes.amperes * model.transientOhms },
  };
}

function sceneAt(
  moment: ContactCaptureRequest['moment'],
  port: SimulatedPort,
  model: ContactReaderModel,
  programmingVolts?: number,
): Scene | undefined {
  const scene = steadyScene(port, model, programmingVolts);
  const { events, last, corner } = port;
  const at = (microseconds: number): number => LEAD_SECONDS + 1e-6 * microseconds;
  const happened = events.findLast(({ event }) => event === (moment === 'activation' ? 'cold reset' : moment));
  const lowSeconds = (happened?.lowClocks ?? 0) / model.clockHz;
  switch (moment) {
    case 'work':
      return last.device && scene;
    case 'clock stop': {
      const stopped = steadyScene(
        { events, corner: { ...corner, iccAmperes: corner.iccStoppedAmperes, spikes: undefined } },
        model,
      );
      return happened && { ...stopped, switching: { CLK: [] } };
    }
    case 'reader character':
      return last.device && { ...scene, ...characterOn(last.device) };
    case 'card character': {
      const vcc = scene.swings.VCC.volts[1];
      const { lowVolts = 0, highVolts = vcc, edgeSeconds = 100e-9 } = corner.signal ?? {};
      const amperes = [(vcc - lowVolts) / PULL_UP_OHMS, (vcc - highVolts) / PULL_UP_OHMS] as const;
      const swings = { ...scene.swings, 'I/O': { volts: [lowVolts, highVolts] as const, amperes, edgeSeconds } };
      return last.port && { ...scene, swings, ...characterOn(last.port) };
    }
    case 'activation': {
      const { VCC, CLK, 'I/O': io } = model.activationMicroseconds;
      const rise = at(CLK) + lowSeconds - 0.25 / model.clockHz;
      const switching = { VCC: [at(VCC)], 'I/O': [at(io)], CLK: [at(CLK)], RST: [rise] };
      return happened && { ...scene, switching, seconds: rise + TAIL_SECONDS };
    }
    case 'warm reset': {
      const fall = LEAD_SECONDS + 0.5 / model.clockHz;
      return (
        happened && {
          ...scene,
          switching: { RST: [-Infinity, fall, fall + lowSeconds] },
          seconds: fall + lowSeconds + TAIL_SECONDS,
        }
      );
    }
    case 'deactivation': {
      const steps = Object.entries(model.deactivationMicroseconds).map(([contact, time]) => [
        contact,
        [-Infinity, at(time)],
      ]);
      return happened && { ...scene, switching: Object.fromEntries(steps) };
    }
    case 'programming':
      return programmingVolts ? { ...scene, switching: { VPP: [200e-6, 1.7e-3] } } : undefined;
  }
}

export function contactReaderBench(design: ContactReaderDesign, model: ContactReaderModel): Players {
  const random = seededRandom(10_373);
  const port = new SimulatedPort();
  let reader: SimulatedContactReader | undefined;
  const cardsOnly = (): Promise<never> => Promise.reject(new Error('Only a card is inspected so.'));
  return {
    contactEmulator: { device: port, can: () => true, makeSafe: () => port.close() },
    contactHost: {
      device: {
        async start(job) {
          reader = new SimulatedContactReader(design, model);
          port.run(reader.carryOut(job));
        },
        async finish() {},
      },
    },
    contactScope: {
      device: simulatedScope((moment) => sceneAt(moment, port, model, reader?.programmingVolts), random),
    },
    inspector: {
      device: {
        check: cardsOnly,
        profile: cardsOnly,
        measure: async ({ unit }) => ({
          kind: 'reading',
          origin: 'simulated',
          unit,
          value: model.capacitancePf + 0.3 * noise(random),
        }),
      },
    },
    positioner: {
      device: {
        async mount() {},
        moveTo: () => Promise.reject(new Error('A contact reader has one place on the bench.')),
      },
    },
  };
}
