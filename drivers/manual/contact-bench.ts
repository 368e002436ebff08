// The roles of a contact bench that a person can play: with their own apparatus, an oscilloscope and a logic analyser.
import type { Players } from '../../core/bench/bench.ts';
import {
  type ContactCaptureRequest,
  type ContactHost,
  type ContactScope,
  type ContactTester,
  type Corner,
  type Inspector,
  MOMENTS,
  PORT_ABILITIES,
} from '../../core/bench/contact-roles.ts';
import type { Answer, Operator } from '../../core/bench/operator.ts';
import { InputError } from '../../core/errors.ts';
import type { Capture } from '../../core/evidence.ts';
import { spacedHex } from '../../core/hex.ts';
import { READER_PATIENCE } from '../../core/iso7816/card-end.ts';
import type { Decoded } from '../../core/iso7816/decode/decode.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { formatRate, formatValue, parseTypedNumber, type Unit } from '../../core/units.ts';
import { confirm, typedReading } from './prompts.ts';

export interface ContactLoaders {
  waveform(path: string, channel: string | undefined, signal: AbortSignal): Promise<Waveform>;
  /** `channels` are those of I/O, CLK and RST. */
  contactLine(path: string, channels: string[], signal: AbortSignal): Promise<Decoded>;
  heights(path: string, signal: AbortSignal): Promise<number[]>;
}

const TYPE = 'Type them';
/** Millimetres. No card is further from level than this, so more is a position or another unit. */
const MOST_RELIEF = 1;

function fileOf({ file }: Answer): NonNullable<Answer['file']> {
  if (!file) throw new InputError('Choose the file that the instrument saved.');
  return file;
}

const channelsIn = ({ text = '' }: Answer): string[] =>
  text
    .split(/[,;]/)
    .map((each) => each.trim())
    .filter(Boolean);

export function describeCorner(corner: Corner): string {
  const { voltageClass, spikes, signal } = corner;
  const settings: [string, number | undefined, Unit][] = [
    ['VCC', corner.vccVolts, 'V'],
    ['CLK at reset', corner.clockHz, 'Hz'],
    ['duty cycle', corner.dutyCycle, 'fraction'],
    ['VPP', corner.vppVolts, 'V'],
    ['ICC', corner.iccAmperes, 'A'],
    ['ICC in a clock stop', corner.iccStoppedAmperes, 'A'],
    ['IPP', corner.ippAmperes, 'A'],
    [`spikes of ${formatValue(spikes?.seconds ?? 0, 's')} and`, spikes?.amperes, 'A'],
    [`${signal?.contact} high`, signal?.highVolts, 'V'],
    [`${signal?.contact} low`, signal?.lowVolts, 'V'],
    ['its edges', signal?.edgeSeconds, 's'],
    [`load on ${signal?.contact} when high`, signal?.highAmperes, 'A'],
    [`load on ${signal?.contact} when low`, signal?.lowAmperes, 'A'],
  ];
  const given = settings.flatMap(([label, value, unit]) =>
    value === undefined ? [] : `${label} ${formatValue(value, unit)}`,
  );
  return [`class ${voltageClass}`, ...given].join(', ');
}

function recordingPort(operator: Operator, load: ContactLoaders): ContactTester {
  const unsteerable = (): Promise<never> => Promise.reject(new Error('A person cannot send single characters.'));
  return {
    open: ({ subject, corner }, signal) =>
      operator.ask(
        {
          instruction: `${subject}: record I/O and CLK, and import the file.`,
          detail: `Set ${describeCorner(corner)}. Record from before the reset, at 24 MS/s or more. If the channels are not found unaided, give them as I/O,CLK,RST: 0,2,1.`,
          input: { kind: 'file', label: 'Recording' },
        },
        async (answer) => {
          const { name, path } = fileOf(answer);
          const { frames, resolution, problems } = await load.contactLine(path, channelsIn(answer), signal);
          const doubt = problems[0]?.replace(/^The\b/, 'the').slice(0, -1);
          const origin = 'imported';
          return {
            origin,
            recorded: { kind: 'contact-trace', origin, frames, resolution, doubt, fileName: name },
          } as const;
        },
        signal,
      ),
    write: unsteerable,
    read: unsteerable,
    drive: unsteerable,
    async close() {},
  };
}

function describeRequest({ moment, probes, minSampleRateHz, duration }: ContactCaptureRequest): string {
  return `${probes.join(', ')} during ${MOMENTS[moment]}, at ${formatRate(minSampleRateHz)} or more, for at least ${formatValue(duration, 's')}`;
}

function importingScope(operator: Operator, load: ContactLoaders): ContactScope {
  return {
    arm: (requests, signal) =>
      confirm(
        operator,
        {
          instruction: 'Get the oscilloscope ready for the exchange that follows.',
          detail: `Capture ${requests.map(describeRequest).join('; and ')}.`,
        },
        signal,
      ),
    collect: ({ probes, moment }, signal) =>
      operator.ask(
        {
          instruction: `Import the capture of ${MOMENTS[moment]}.`,
          detail: `Its channels are read as ${probes.join(', ')}. For another order, list them, such as ${probes.map((_, index) => probes.length - index)}. A current is in amperes, positive into the card.`,
          input: { kind: 'file', label: 'Capture file' },
        },
        async (answer) => {
          const { name: fileName, path } = fileOf(answer);
          const given = channelsIn(answer);
          const channels = given.length > 0 ? given : probes.map((_, index) => String(index + 1));
          if (new Set(channels).size !== probes.length)
            throw new InputError(`List a channel of its own for each of ${probes.join(', ')}.`);
          const captures: Capture[] = [];
          for (const [index, name] of probes.entries()) {
            const waveform = { ...(await load.waveform(path, channels[index], signal)), name };
            captures.push({ kind: 'capture', origin: 'imported', waveform, fileName });
          }
          return captures;
        },
        signal,
      ),
  };
}

function promptedHost(operator: Operator): ContactHost {
  return {
    start({ commands, warmReset, idle }, signal) {
      const after = [
        warmReset && 'make a warm reset and send them again',
        idle && `wait ${idle} s`,
        'deactivate the card',
      ].filter(Boolean);
      return confirm(
        operator,
        {
          instruction: `Confirm, then within ${READER_PATIENCE} s have the reader reset the card and send the commands.`,
          detail: `They are ${commands.map(spacedHex).join(', ')}. Then it has to ${after.join(', and ')}.`,
        },
        signal,
      );
    },
    async finish() {},
  };
}

function checkedHeights(heightsMm: number[]): number[] {
  if (heightsMm.length < 3)
    throw new InputError('Give at least three heights: the start, a point on the metal, and the end.');
  const far = heightsMm.find((height) => Math.abs(height - heightsMm[0]!) > MOST_RELIEF);
  if (far !== undefined)
    throw new InputError(`${far} cannot be right beside ${heightsMm[0]}: give heights only, in mm.`);
  return heightsMm;
}

function promptedInspector(operator: Operator, load: ContactLoaders): Inspector {
  const choose = (
    prompt: Parameters<Inspector['check']>[0],
    options: readonly string[],
    signal: AbortSignal,
  ): Promise<string> =>
    operator.ask(
      {
        instruction: prompt.instruction,
        detail: prompt.detail,
        drawing: prompt.drawing,
        input: { kind: 'choice', options },
      },
      ({ text = '' }) => {
        const option = options.find((each) => text.trim() && each.toLowerCase().startsWith(text.trim().toLowerCase()));
        if (!option) throw new InputError(`Answer ${options.join(' or ')}.`);
        return option;
      },
      signal,
    );
  return {
    async check(inspection, signal) {
      const { what, instruction, detail } = inspection;
      const isTask = what === 'rolling' || what === 'insertion';
      if (isTask) await confirm(operator, { instruction, detail }, signal);
      return {
        kind: 'observation',
        origin: 'typed',
        text: isTask ? 'Yes' : await choose(inspection, ['Yes', 'No'], signal),
      };
    },
    measure: ({ instruction, detail, drawing, ...quantity }, signal) =>
      typedReading(operator, { instruction, detail, drawing }, quantity, signal),
    async profile(inspection, signal) {
      const { where, drawing } = inspection;
      if ((await choose(inspection, [TYPE, 'Import a file'], signal)) === TYPE) {
        return operator.ask(
          {
            instruction: `Type the heights along ${where}, with spaces between them.`,
            detail: 'The first is the start of the line and the last its end. Include the highest and the lowest.',
            drawing,
            input: { kind: 'text', label: 'Heights', symbol: 'mm' },
          },
          ({ text = '' }) => {
            const words = text.split(/[\s;]+/).filter((word) => word && word !== 'mm');
            return {
              origin: 'typed',
              heightsMm: checkedHeights(words.map((word) => parseTypedNumber(word.replace(/,$/, ''), 'mm'))),
            } as const;
          },
          signal,
        );
      }
      return operator.ask(
        {
          instruction: `Import the profile along ${where}.`,
          detail: 'A table of heights, with or without positions. They are in mm, or in µm if their heading says so.',
          drawing,
          input: { kind: 'file', label: 'Profile' },
        },
        async (answer) => {
          const { name, path } = fileOf(answer);
          return {
            origin: 'imported',
            heightsMm: checkedHeights(await load.heights(path, signal)),
            fileName: name,
          } as const;
        },
        signal,
      );
    },
  };
}

export function contactBenchPlayers(operator: Operator, load: ContactLoaders): Players {
  const port = {
    device: recordingPort(operator, load),
    can: (ability: string) => ability === PORT_ABILITIES.corners || ability === PORT_ABILITIES.timing,
  };
  return {
    contactTester: port,
    contactEmulator: port,
    contactHost: { device: promptedHost(operator) },
    contactScope: { device: importingScope(operator, load) },
    inspector: { device: promptedInspector(operator, load) },
  };
}
