import type { Unit } from '../../../core/units.ts';
import { blockOf } from '../../visa/replies.ts';
import { NEVER } from '../../waiting.ts';
import { accepted, type DeviceModel, type Handler } from './scpi-device.ts';
import type { World } from './world.ts';

async function read(world: World, unit: Unit): Promise<number> {
  return (await world.devices.meter.read({ label: '', unit }, NEVER)).value;
}

export function multimeter(world: World): DeviceModel {
  const functions = { 'VOLTage:DC': 'V', 'CURRent:DC': 'A', FRESistance: 'Ω' } as const;
  return {
    name: 'Keysight Technologies,34461A',
    settings: accepted('VOLTage:DC:NPLC CURRent:DC:NPLC FRESistance:NPLC'),
    commands() {
      let unit: Unit = 'V';
      const choices = Object.entries(functions).map(([name, own]): [string, Handler] => [
        `CONFigure:${name}`,
        () => {
          unit = own;
        },
      ]);
      async function reading(): Promise<string> {
        const value = await read(world, unit);
        return Math.abs(value) > 1200 ? '+9.90000000E+37' : value.toExponential(8).toUpperCase();
      }
      return { ...Object.fromEntries(choices), 'READ?': reading };
    },
  };
}

export function sourceMeter(world: World, model: '2400' | '2450'): DeviceModel {
  const limits =
    model === '2400'
      ? { V: 'SENSe:VOLTage:PROTection', A: 'SENSe:CURRent:PROTection' }
      : { V: 'SOURce:CURRent:VLIMit', A: 'SOURce:VOLTage:ILIMit' };
  const own = model === '2400' ? 'FORMat:ELEMents SYSTem:RSENse' : 'SENSe:VOLTage:RSENse SENSe:CURRent:RSENse';
  return {
    name: `KEITHLEY INSTRUMENTS,MODEL ${model}`,
    settings:
      accepted(`${own} ${limits.V} ${limits.A} OUTPut SOURce:FUNCtion SOURce:VOLTage SOURce:CURRent SENSe:FUNCtion
      SENSe:VOLTage:RANGe:AUTO SENSe:CURRent:RANGe:AUTO`),
    commands(device) {
      let tripped = false;
      return {
        'OUTPut?': () => Number(device.is('OUTPut')),
        [`${limits.V}:TRIPped?`]: () => Number(tripped),
        [`${limits.A}:TRIPped?`]: () => Number(tripped),
        async 'READ?'() {
          if (!device.is('OUTPut')) throw new Error('Output disabled');
          const [unit, amperes] = [
            device.is('SOURce:FUNCtion', /^VOLT/i) ? 'A' : 'V',
            device.number('SOURce:CURRent'),
          ] as const;
          const free = unit === 'V' && amperes !== 0 ? amperes * (await read(world, 'Ω')) : await read(world, unit);
          const limit = device.number(limits[unit]);
          tripped = Math.abs(free) > limit;
          const value = tripped ? Math.sign(free) * limit : free;
          return model === '2450'
            ? value
            : unit === 'V'
              ? `${value},${amperes}`
              : `${device.number('SOURce:VOLTage')},${value}`;
        },
      };
    },
  };
}

export function ena(world: World): DeviceModel {
  return {
    name: 'Agilent Technologies,E5061B',
    settings: {
      ...accepted(`CALCulate#:PARameter1:DEFine CALCulate#:PARameter1:SELect FORMat:DATA SENSe#:SWEep:TYPE SENSe#:SWEep:POINts
        SOURce#:POWer TRIGger:SOURce INITiate#:CONTinuous OUTPut`),
      'FORMat:BORDer': 'NORM',
      'SENSe#:FREQuency:STARt': 10e6,
      'SENSe#:FREQuency:STOP': 20e6,
      'SENSe#:CORRection:STATe': 1,
    },
    commands(device) {
      let [frequencies, pairs]: [number[], number[]] = [[], []];
      function block(values: number[]): Buffer {
        const data = Buffer.from(Float64Array.from(values).buffer);
        return blockOf(device.is('FORMat:BORDer', /^SWAP/i) ? data : data.swap64(), 6);
      }
      return {
        async 'TRIGger:SINGle'() {
          const range = {
            startHz: device.number('SENSe#:FREQuency:STARt'),
            stopHz: device.number('SENSe#:FREQuency:STOP'),
          };
          const { frequencyHz, s11Real, s11Imaginary } = await world.devices.networkAnalyser.sweep(range, NEVER);
          [frequencies, pairs] = [frequencyHz, s11Real.flatMap((real, index) => [real, s11Imaginary[index]!])];
        },
        'OUTPut?': () => Number(device.is('OUTPut')),
        'SENSe#:FREQuency:DATA?': () => block(frequencies),
        'CALCulate#:DATA:SDATa?': () => block(pairs),
      };
    },
  };
}
