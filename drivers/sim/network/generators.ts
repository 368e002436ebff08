import { NEVER } from '../../waiting.ts';
import { EnvelopePlayer } from './modulator.ts';
import { accepted, type DeviceModel, type Handler, type ScpiDevice } from './scpi-device.ts';
import type { World } from './world.ts';

/** Of the simulated amplifier and antenna. */
export const VOLTS_PER_A_PER_M = 0.05;
const CARRIER =
  'OUTPut# SOURce#:AM:STATe SOURce#:BURSt:STATe SOURce#:FUNCtion SOURce#:FREQuency SOURce#:VOLTage:UNIT SOURce#:VOLTage:OFFSet';

function output(world: World, device: ScpiDevice, amplitude: string): Record<string, Handler> {
  async function follow(): Promise<void> {
    if (device.is('OUTPut#'))
      await world.devices.fieldGenerator.setLevel(device.number(amplitude) / VOLTS_PER_A_PER_M, NEVER);
    else await world.players.fieldGenerator?.makeSafe?.();
  }
  return { 'OUTPut#': follow, [amplitude]: follow, 'OUTPut#?': ({ n }) => Number(device.is('OUTPut#', undefined, n)) };
}

export function tektronixGenerator(world: World): DeviceModel {
  return {
    name: 'TEKTRONIX,AFG31052',
    settings: accepted(`${CARRIER} OUTPut#:IMPedance SOURce#:FREQuency:MODE SOURce#:VOLTage:AMPLitude`),
    commands: (device) => output(world, device, 'SOURce#:VOLTage:AMPLitude'),
  };
}

export function keysightGenerator(world: World): DeviceModel {
  return {
    name: 'Agilent Technologies,33622A',
    settings:
      accepted(`${CARRIER} SOURce#:VOLTage OUTPut#:LOAD SOURce#:SWEep:STATe FORMat:BORDer SOURce#:FUNCtion:ARBitrary
      SOURce#:FUNCtion:ARBitrary:FILTer SOURce#:FUNCtion:ARBitrary:SRATe SOURce#:BURSt:MODE SOURce#:BURSt:NCYCles TRIGger#:SOURce
      OUTPut:SYNC OUTPut:SYNC:SOURce SOURce#:AM:SOURce SOURce#:AM:DSSC SOURce#:AM:DEPTh`),
    commands(device) {
      let levels: Float32Array | undefined;
      let player: EnvelopePlayer | undefined;
      return {
        ...output(world, device, 'SOURce#:VOLTage'),
        'SOURce#:DATA:VOLatile:CLEar'() {
          levels = undefined;
        },
        'SOURce#:DATA:ARBitrary:DAC'({ block = Buffer.alloc(0) }) {
          if (levels) throw new Error('Specified arb waveform already exists');
          const data = device.is('FORMat:BORDer', /^SWAP/i) ? block : block.swap16();
          levels = Float32Array.from({ length: data.length / 2 }, (_, index) => data.readInt16LE(2 * index) / 32_767);
        },
        'SOURce#:AM:STATe'() {
          const sampleInterval = 1 / device.number('SOURce#:FUNCtion:ARBitrary:SRATe', 2);
          const looping = !device.is('SOURce#:BURSt:STATe', undefined, 2);
          const modulates =
            device.is('SOURce#:AM:STATe') && device.is('SOURce#:AM:SOURce', /^CH2/i) && device.is('SOURce#:AM:DSSC');
          player =
            modulates && levels
              ? new EnvelopePlayer(world, { name: '', samples: levels, sampleInterval, startTime: 0 }, looping)
              : undefined;
          world.modulator = player;
        },
        '*TRG': () => player?.playOnce(),
      };
    },
  };
}
