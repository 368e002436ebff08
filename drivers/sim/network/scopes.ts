// Keysight, Rigol, Tektronix and Rohde & Schwarz, each with its own scaling, defaults and quirks. Every one that has an
// offset field keeps a little offset, so that a wrong sign shows.
import { blockOf } from '../../visa/replies.ts';
import { Acquisition, converted } from './acquisition.ts';
import { accepted, type DeviceModel, type ScpiDevice } from './scpi-device.ts';
import type { World } from './world.ts';

export const OFFSET_DIVISIONS = 0.12;
const EDGE_TRIGGER = 'TRIGger:MODE TRIGger:EDGE:SOURce TRIGger:EDGE:SLOPe TRIGger:EDGE:LEVel';

export function channelIn(device: ScpiDevice, header: string): number {
  return Number(/\d/.exec(device.get(header))?.[0] ?? 1);
}

export function keysightScope(world: World): DeviceModel {
  return {
    name: 'KEYSIGHT TECHNOLOGIES,DSO-X 3054T',
    settings: {
      ...accepted(`${EDGE_TRIGGER} TIMebase:MODE TIMebase:REFerence TIMebase:POSition ACQuire:TYPE ACQuire:MODE
        CHANnel#:DISPlay CHANnel#:BWLimit CHANnel#:OFFSet WAVeform:UNSigned WAVeform:POINts`),
      'TIMebase:SCALe': 1e-6,
      'CHANnel#:SCALe': 1,
      'WAVeform:SOURce': 'CHAN1',
      'WAVeform:FORMat': 'BYTE',
      'WAVeform:BYTeorder': 'MSBF',
      'WAVeform:POINts:MODE': 'NORM',
    },
    commands(device) {
      const shot = new Acquisition(world, () => 10 * device.number('TIMebase:SCALe'));
      let [armed, preambles] = [false, 0];
      async function shown(): Promise<{ preamble: number[]; data: Buffer }> {
        const channel = channelIn(device, 'WAVeform:SOURce');
        const { samples, sampleInterval, startTime } = await shot.record(channel);
        const every = device.is('WAVeform:POINts:MODE', /^NORM/i) ? Math.ceil(samples.length / 1000) : 1;
        const volts = every === 1 ? samples : samples.filter((_, index) => index % every === 0);
        const words = device.is('WAVeform:FORMat', /^WORD/i);
        const [scale, step] = [device.number('CHANnel#:SCALe', channel), words ? 256 : 1];
        const [increment, origin] = [scale / (25.6 * step), OFFSET_DIVISIONS * scale];
        const kind = words ? Uint16Array : Uint8Array;
        const data = converted(volts, {
          kind,
          voltsPerCode: increment,
          zero: 128 * step - origin / increment,
          rails: [step, 255 * step],
        });
        if (words && device.is('WAVeform:BYTeorder', /^MSBF/i)) data.swap16();
        return {
          data,
          preamble: [
            Number(words),
            0,
            volts.length,
            1,
            every * sampleInterval,
            startTime,
            0,
            increment,
            origin,
            128 * step,
          ],
        };
      }
      return {
        STOP: () => shot.force(),
        SINGle() {
          shot.arm();
          armed = true;
        },
        'TRIGger:FORCe': () => shot.force(),
        'AER?'() {
          const hasArmed = armed && shot.look() !== 'arming';
          armed &&= !hasArmed;
          return `+${Number(hasArmed)}`;
        },
        'OPERegister:CONDition?': () => (shot.look() === 'done' ? '+0' : '+8'),
        'WAVeform:PREamble?': async () => (++preambles % 7 === 0 ? '+0' : (await shown()).preamble.join(',')),
        'WAVeform:DATA?': async () => blockOf((await shown()).data, 8),
      };
    },
  };
}

export function rigolScope(world: World, model: 'DS1104Z' | 'DHO924'): DeviceModel {
  const [isDho, step] = model === 'DHO924' ? [true, 256] : [false, 1];
  const mostPoints = isDho ? 125_000 : 250_000;
  return {
    name: `RIGOL TECHNOLOGIES,${model}`,
    settings: {
      ...accepted(`${EDGE_TRIGGER} TIMebase:MODE TIMebase:MAIN:OFFSet ACQuire:TYPE CHANnel#:DISPlay CHANnel#:BWLimit
        CHANnel#:OFFSet WAVeform:FORMat WAVeform:MODE`),
      'TIMebase:MAIN:SCALe': 1e-6,
      'CHANnel#:SCALe': 1,
      'WAVeform:SOURce': 'CHAN1',
      'WAVeform:STARt': 1,
      'WAVeform:STOP': 1200,
    },
    commands(device) {
      const shot = new Acquisition(world, () => (isDho ? 10 : 12) * device.number('TIMebase:MAIN:SCALe'));
      const channel = (): number => channelIn(device, 'WAVeform:SOURce');
      const increment = (): number => device.number('CHANnel#:SCALe', channel()) / (25 * step);
      const [origin, reference] = [25 * OFFSET_DIVISIONS * step, 127 * step];
      return {
        STOP: () => shot.force(),
        SINGle: () => shot.arm(),
        TFORce: () => shot.force(),
        // The old STOP lingers just after arming.
        'TRIGger:STATus?': () => (shot.look() === 'armed' ? 'WAIT' : 'STOP'),
        'ACQuire:MDEPth?': async () => (await shot.record(channel())).samples.length,
        async 'WAVeform:PREamble?'() {
          const { samples, sampleInterval, startTime } = await shot.record(channel());
          return [
            Number(isDho),
            2,
            isDho ? 1000 : samples.length,
            1,
            sampleInterval,
            startTime,
            0,
            increment(),
            origin,
            reference,
          ].join(',');
        },
        async 'WAVeform:DATA?'() {
          const page = (await shot.record(channel())).samples.subarray(
            device.number('WAVeform:STARt') - 1,
            device.number('WAVeform:STOP'),
          );
          if (page.length > mostPoints) return blockOf(Buffer.alloc(0), 9);
          const kind = isDho ? Uint16Array : Uint8Array;
          return blockOf(
            converted(page, { kind, voltsPerCode: increment(), zero: origin + reference, rails: [0, 256 * step - 1] }),
            9,
          );
        },
      };
    },
  };
}

export function tektronixScope(world: World): DeviceModel {
  const [codesPerDivision, yOffset, triggerPoint] = [6400, 640, 500];
  return {
    name: 'TEKTRONIX,MSO54',
    settings: {
      ...accepted(`ACQuire:MODe ACQuire:STOPAfter TRIGger:A:MODe TRIGger:A:TYPe TRIGger:A:EDGE:SOUrce TRIGger:A:EDGE:SLOpe
        TRIGger:A:LEVel:AUXin TRIGger:A:LEVel:CH# HORizontal:DELay:MODe HORizontal:POSition HORizontal:RECOrdlength
        SELect:CH# CH#:BANdwidth CH#:OFFSet CH#:POSition DATa:WIDth DATa:STARt`),
      HEADer: 1,
      'HORizontal:SCAle': 1e-6,
      'CH#:SCAle': 1,
      'DATa:SOUrce': 'CH1',
      'DATa:ENCdg': 'RIBINARY',
      'DATa:STOP': 1000,
    },
    commands(device) {
      const shot = new Acquisition(world, () => 10 * device.number('HORizontal:SCAle'));
      const channel = (): number => channelIn(device, 'DATa:SOUrce');
      const record = (): ReturnType<Acquisition['record']> => shot.record(channel());
      const sent = async (): Promise<Float32Array> => (await record()).samples.subarray(0, device.number('DATa:STOP'));
      const multiplier = (): number => device.number('CH#:SCAle', channel()) / codesPerDivision;
      const yZero = (): number => OFFSET_DIVISIONS * codesPerDivision * multiplier();
      const headed = (name: string, value: number): string =>
        `${device.is('HEADer') ? `:WFMOUTPRE:${name} ` : ''}${value}`;
      return {
        'ALLEv?': () => device.errors.splice(0).join(',') || '0,"No events to report - queue empty"',
        'ACQuire:STATE': ({ text }) => (/^(ON|1|RUN)/i.test(text) ? shot.arm() : shot.force()),
        'ACQuire:STATE?': () => Number(shot.look() !== 'done'),
        'TRIGger:STATE?': () => ({ arming: 'ARMED', armed: 'READY', done: 'SAVE' })[shot.look()],
        TRIGger: () => shot.force(),
        'HORizontal:RECOrdlength?': async () => (await record()).samples.length,
        'WFMOutpre:NR_Pt?': async () => headed('NR_PT', (await sent()).length),
        'WFMOutpre:XINcr?': async () => headed('XINCR', (await record()).sampleInterval),
        'WFMOutpre:XZEro?': async () =>
          headed('XZERO', (await record()).startTime + triggerPoint * (await record()).sampleInterval),
        'WFMOutpre:PT_Off?': () => headed('PT_OFF', triggerPoint),
        'WFMOutpre:YMUlt?': () => headed('YMULT', multiplier()),
        'WFMOutpre:YOFf?': () => headed('YOFF', yOffset),
        'WFMOutpre:YZEro?': () => headed('YZERO', yZero()),
        async 'CURVe?'() {
          const zero = yOffset - yZero() / multiplier();
          const data = converted(await sent(), {
            kind: Int16Array,
            voltsPerCode: multiplier(),
            zero,
            rails: [-32_767, 32_767],
          });
          return blockOf(device.is('DATa:ENCdg', /^SRI/i) ? data : data.swap16());
        },
      };
    },
  };
}

export function rohdeSchwarzScope(world: World, model: 'RTB2004' | 'RTO'): DeviceModel {
  const own =
    model === 'RTO'
      ? `ACQuire:COUNt ACQuire:POINts TIMebase:HORizontal:POSition EXPort:WAVeform:INCXvalues TRIGger#:MODE TRIGger#:SOURce
        TRIGger#:TYPE TRIGger#:EDGE:SLOPe TRIGger#:ANEDge:SLOPe TRIGger1:LEVel#`
      : `ACQuire:TYPE ACQuire:NSINgle:COUNt ACQuire:POINts:AUTomatic TIMebase:POSition CHANnel#:DATA:POINts TRIGger:A:MODE
        TRIGger:A:TYPE TRIGger:A:SOURce TRIGger:A:EDGE:SLOPe TRIGger:A:LEVel#`;
  return {
    name: `Rohde&Schwarz,${model}`,
    settings: {
      ...accepted(
        `${own} TIMebase:REFerence CHANnel#:STATe CHANnel#:BANDwidth CHANnel#:OFFSet CHANnel#:POSition FORMat`,
      ),
      'TIMebase:SCALe': 1e-6,
      'CHANnel#:SCALe': 1,
      'FORMat:BORDer': 'MSBF',
    },
    commands(device) {
      const shot = new Acquisition(world, () => (model === 'RTO' ? 10 : 12) * device.number('TIMebase:SCALe'));
      let completes = false;
      return {
        STOP: () => shot.force(),
        SINGle: () => shot.arm(),
        [model === 'RTO' ? 'TRIGger#:FORCe' : '*TRG']: () => shot.force(),
        '*OPC'() {
          completes = true;
        },
        '*ESR?'() {
          const done = completes && shot.look() === 'done';
          completes &&= !done;
          return Number(done);
        },
        'STATus:OPERation:CONDition?': () => (shot.look() === 'armed' ? 8 : 0),
        [model === 'RTO' ? 'ACQuire:RESolution?' : 'CHANnel#:DATA:XINCrement?']: async ({ n }) =>
          (await shot.record(n)).sampleInterval,
        async 'CHANnel#:DATA:HEADer?'({ n }) {
          const { samples, sampleInterval, startTime } = await shot.record(n);
          return [
            startTime,
            startTime + (samples.length - Number(model !== 'RTO')) * sampleInterval,
            samples.length,
            1,
          ].join(',');
        },
        async 'CHANnel#:DATA?'({ n }) {
          const edge = 5.1 * device.number('CHANnel#:SCALe', n);
          const data = converted((await shot.record(n)).samples, {
            kind: Float32Array,
            voltsPerCode: 1,
            zero: 0,
            rails: [-edge, edge],
          });
          return blockOf(device.is('FORMat:BORDer', /^LSBF/i) ? data : data.swap32());
        },
      };
    },
  };
}
