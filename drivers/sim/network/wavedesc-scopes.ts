// LeCroy, and Siglent, which took over first its commands and then its descriptor.
import { blockOf } from '../../visa/replies.ts';
import { Acquisition, converted } from './acquisition.ts';
import { channelIn, OFFSET_DIVISIONS } from './scopes.ts';
import { accepted, type DeviceModel, type Handler, type ScpiDevice } from './scpi-device.ts';
import type { World } from './world.ts';

const WORD_RAILS = [-32_768, 32_767] as const;
const LECROY_SETTINGS = {
  ...accepted('WFSU TRDL TRSE BWL C#:TRA C#:TRSL C#:TRLV EX:TRSL EX:TRLV C#:OFST'),
  CHDR: 'SHORT',
  TDIV: 1e-6,
  'C#:VDIV': 1,
};

function descriptor(count: number, floats: Record<number, number>, firstTime: number): Buffer {
  const block = Buffer.alloc(346);
  block.write('WAVEDESC');
  for (const at of [32, 34]) block.writeUInt16LE(1, at);
  block.writeInt32LE(block.length, 36);
  block.writeInt32LE(2 * count, 60);
  block.writeInt32LE(count, 116);
  for (const [at, value] of Object.entries(floats)) block.writeFloatLE(value, Number(at));
  block.writeDoubleLE(firstTime, 180);
  return blockOf(block, 9);
}

const prefixed = (text: string, block: Buffer): Buffer => Buffer.concat([Buffer.from(text), block]);

function lecroyTriggering(device: ScpiDevice, shot: Acquisition): Record<string, Handler> {
  let reported = 0x2001;
  return {
    STOP: () => shot.force(),
    FRTR: () => shot.force(),
    TRMD({ text }) {
      if (!/^SINGLE/i.test(text)) return shot.force();
      reported = 0;
      shot.arm();
    },
    // Each bit is given once.
    'INR?'() {
      const fresh = { arming: 0, armed: 0x2000, done: 0x2001 }[shot.look()] & ~reported;
      reported |= fresh;
      return device.is('CHDR', /^OFF/i) ? fresh : `INR ${fresh}`;
    },
  };
}

export function lecroyScope(world: World): DeviceModel {
  return {
    name: 'LECROY,WS3054Z',
    settings: { ...LECROY_SETTINGS, ...accepted('SEQ CFMT MSIZ'), CORD: 'HI' },
    commands(device) {
      const shot = new Acquisition(world, () => 10 * device.number('TDIV'));
      return {
        ...lecroyTriggering(device, shot),
        async 'C#:WF?'({ n, text }) {
          const { samples, sampleInterval, startTime } = await shot.record(n);
          const [gain, offset] = [device.number('C#:VDIV', n) / 7680, OFFSET_DIVISIONS * device.number('C#:VDIV', n)];
          if (/^DESC/i.test(text))
            return prefixed(
              'DESC,',
              descriptor(samples.length, { 156: gain, 160: offset, 176: sampleInterval }, startTime),
            );
          const data = converted(samples, {
            kind: Int16Array,
            voltsPerCode: gain,
            zero: offset / gain,
            rails: WORD_RAILS,
          });
          return prefixed('DAT1,', blockOf(device.is('CORD', /^LO/i) ? data : data.swap16(), 9));
        },
      };
    },
  };
}

export function olderSiglentScope(world: World): DeviceModel {
  return {
    name: 'Siglent Technologies,SDS1204X-E',
    afterBlock: '\n\n',
    settings: { ...LECROY_SETTINGS, ...accepted('ACQW') },
    commands(device) {
      const shot = new Acquisition(world, () => 14 * device.number('TDIV'));
      return {
        ...lecroyTriggering(device, shot),
        'SARA?': async () => `${1 / (await shot.record(1)).sampleInterval}Sa/s`,
        'C#:OFST?': ({ n }) => `${OFFSET_DIVISIONS * device.number('C#:VDIV', n)}V`,
        async 'C#:WF?'({ n }) {
          const converter = {
            kind: Int8Array,
            voltsPerCode: device.number('C#:VDIV', n) / 25,
            zero: 25 * OFFSET_DIVISIONS,
            rails: [-128, 127],
          } as const;
          return prefixed('DAT2,', blockOf(converted((await shot.wholeScreen(n)).samples, converter), 9));
        },
      };
    },
  };
}

/** With a 10:1 probe, short pages, and the firmware that counts samples in a block's header. */
export function siglentScope(world: World): DeviceModel {
  const [probe, codesPerDivision, pagePoints] = [10, 7680, 40_000];
  return {
    name: 'Siglent Technologies,SDS2354X Plus',
    afterBlock: '\n\n',
    settings: {
      ...accepted(`ACQuire:TYPE WAVeform:WIDTh WAVeform:INTerval WAVeform:POINt WAVeform:STARt TIMebase:DELay CHANnel#:SWITch
        CHANnel#:BWLimit CHANnel#:OFFSet TRIGger:TYPE TRIGger:EDGE:SOURce TRIGger:EDGE:SLOPe TRIGger:EDGE:LEVel`),
      'TIMebase:SCALe': 1e-6,
      'CHANnel#:SCALe': 1,
      'WAVeform:SOURce': 'C1',
    },
    commands(device) {
      const shot = new Acquisition(world, () => 10 * device.number('TIMebase:SCALe'));
      const channel = (): number => channelIn(device, 'WAVeform:SOURce');
      const scale = (): number => device.number('CHANnel#:SCALe', channel());
      return {
        'TRIGger:STOP': () => shot.force(),
        'TRIGger:MODE': ({ text }) => (/^SING/i.test(text) ? shot.arm() : shot.force()),
        'TRIGger:STATus?': () => ({ arming: 'Arm', armed: 'Ready', done: 'Stop' })[shot.look()],
        'WAVeform:MAXPoint?': () => pagePoints,
        async 'WAVeform:PREamble?'() {
          const { samples, sampleInterval } = await shot.wholeScreen(channel());
          const floats = {
            156: scale() / probe,
            160: (OFFSET_DIVISIONS * scale()) / probe,
            164: codesPerDivision,
            176: sampleInterval,
            328: probe,
          };
          return descriptor(samples.length, floats, 0);
        },
        async 'WAVeform:DATA?'() {
          const first = device.number('WAVeform:STARt');
          const page = (await shot.wholeScreen(channel())).samples.subarray(first, first + pagePoints);
          const zero = OFFSET_DIVISIONS * codesPerDivision;
          const data = converted(page, {
            kind: Int16Array,
            voltsPerCode: scale() / codesPerDivision,
            zero,
            rails: WORD_RAILS,
          });
          return prefixed(`DAT2,#9${String(page.length).padStart(9, '0')}`, data);
        },
      };
    },
  };
}
