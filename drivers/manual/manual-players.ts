// Every role, played by the operator: a prompt, a typed reading or an imported file.
import type { Players } from '../../core/bench/bench.ts';
import type { Operator, Prompt } from '../../core/bench/operator.ts';
import type { HostLink } from '../../core/bench/roles.ts';
import { InputError } from '../../core/errors.ts';
import type { Reading } from '../../core/evidence.ts';
import { describePosition } from '../../core/fixture/fixture.ts';
import type { Waveform } from '../../core/signal/waveform.ts';
import { displayScale, formatValue, parseTypedNumber, type Unit } from '../../core/units.ts';

export type WaveformLoader = (path: string, channel: string | undefined, signal: AbortSignal) => Promise<Waveform>;

interface TypedQuantity {
  label: string;
  unit: Unit;
  /** A usual value, which sets the prefix in which it is typed. */
  usual?: number;
  /** Beyond these it is a slip of the finger, not a reading. */
  plausible?: readonly [min: number, max: number];
}

export function confirm(operator: Operator, prompt: Prompt, signal: AbortSignal): Promise<void> {
  return operator.ask(prompt, () => undefined, signal);
}

export function typedReading(
  operator: Operator,
  prompt: Prompt,
  quantity: TypedQuantity,
  signal: AbortSignal,
): Promise<Reading> {
  const { label, unit, usual = 1, plausible: [min, max] = [-Infinity, Infinity] } = quantity;
  const scale = displayScale(unit, usual);
  return operator.ask(
    { ...prompt, input: { kind: 'text', label, symbol: scale.symbol } },
    ({ text = '' }): Reading => {
      const value = parseTypedNumber(text, scale.symbol) / scale.factor;
      if (value >= min && value <= max) return { kind: 'reading', origin: 'typed', value, unit };
      const [typed, from, to] = [value, min, max].map((each) => formatValue(each, unit, scale));
      throw new InputError(`${typed} cannot be right: expected ${from} to ${to}.`);
    },
    signal,
  );
}

/** Asks only when the reader has to do something other than what it was last told. */
function promptedHostLink(operator: Operator): HostLink & { forget(): void } {
  let inForce: string | undefined;
  async function instruct(instruction: string, signal: AbortSignal): Promise<void> {
    if (instruction === inForce) return;
    inForce = undefined;
    await confirm(operator, { instruction }, signal);
    inForce = instruction;
  }
  return {
    forget() {
      inForce = undefined;
    },
    sendCarrier: (signal) => instruct('Switch the reader’s field on, unmodulated.', signal),
    sendCommands: ({ type, bitRate }, signal) =>
      instruct(`Have the reader send Type ${type} commands at ${bitRate} kbit/s.`, signal),
    prepare: (_, signal) => instruct('Have the reader look for a card.', signal),
    transact: async () => undefined,
  };
}

export function manualPlayers(operator: Operator, loadWaveform: WaveformLoader): Players {
  const hostLink = promptedHostLink(operator);
  return {
    hostLink: { device: hostLink },
    scope: {
      device: {
        capture: ({ subject, minSampleRateHz, duration }, signal) =>
          operator.ask(
            {
              instruction: `Capture ${subject} and import the file.`,
              detail: `Use ${minSampleRateHz / 1e6} MS/s or more. Keep some plain carrier before the modulation and ${formatValue(duration, 's')} after its start, with no peak cut off.`,
              input: { kind: 'file', label: 'Capture file' },
            },
            async ({ file, text }) => {
              if (!file) throw new InputError('Choose the file that the oscilloscope saved.');
              const waveform = await loadWaveform(file.path, text || undefined, signal);
              return { kind: 'capture', origin: 'imported', waveform, fileName: file.name } as const;
            },
            signal,
          ),
      },
    },
    meter: {
      device: {
        read: (quantity, signal) =>
          typedReading(operator, { instruction: `Read ${quantity.label} and type it.` }, quantity, signal),
      },
    },
    chamber: {
      device: {
        reach: ({ celsius, toleranceC }, signal) =>
          typedReading(
            operator,
            {
              instruction: `Bring the sample to ${formatValue(celsius, '°C')} ± ${formatValue(toleranceC, '°C')}.`,
              detail: 'When it has settled, type the temperature that you measure.',
            },
            { label: 'Temperature', unit: '°C', plausible: [-80, 150] },
            signal,
          ),
      },
    },
    positioner: {
      device: {
        mount(sample, signal) {
          hostLink.forget();
          return confirm(operator, { instruction: `Put sample ${sample} on the bench.` }, signal);
        },
        moveTo: (position, signal) =>
          confirm(
            operator,
            {
              instruction: `Place the Reference PICC at ${describePosition(position)}.`,
              detail: `Its centre is at x = ${formatValue(position.xMm, 'mm')}, y = ${formatValue(position.yMm, 'mm')} from the middle of the volume.`,
            },
            signal,
          ),
      },
    },
    referencePicc: {
      device: {
        tune: (resonanceHz, signal) =>
          typedReading(
            operator,
            {
              instruction: `Tune the Reference PICC to ${formatValue(resonanceHz, 'Hz')}.`,
              detail: 'Type the resonance frequency reached.',
            },
            { label: 'Resonance frequency', unit: 'Hz', usual: resonanceHz, plausible: [5e6, 50e6] },
            signal,
          ),
        adjustModulation: ({ peakVolts }, signal) =>
          typedReading(
            operator,
            { instruction: `Adjust Rmod for a load modulation of ${formatValue(peakVolts, 'V peak')}.` },
            { label: 'Load modulation', unit: 'V peak', usual: peakVolts },
            signal,
          ),
        findHeight: async ({ volts }, signal) => ({
          voltage: await typedReading(
            operator,
            { instruction: `Raise the Reference PICC until it shows ${formatValue(volts, 'V')}.` },
            { label: 'DC voltage', unit: 'V' },
            signal,
          ),
          height: await typedReading(
            operator,
            { instruction: 'Type its height.' },
            { label: 'Height', unit: 'mm' },
            signal,
          ),
        }),
        adjustLoad: ({ volts, assemblyFieldAPerM }, signal) =>
          typedReading(
            operator,
            {
              instruction:
                assemblyFieldAPerM === undefined
                  ? `Leave the Reference PICC in place and adjust R2 for ${formatValue(volts, 'V')}.`
                  : `In the test PCD assembly at ${formatValue(assemblyFieldAPerM, 'A/m')}, adjust R2 for ${formatValue(volts, 'V')}.`,
              detail: 'Type the DC voltage reached.',
            },
            { label: 'DC voltage', unit: 'V', plausible: [0, 20] },
            signal,
          ),
      },
    },
  };
}
