// The Reference PICC, adjusted by hand. Where an instrument plays the meter, its reading is shown live and recorded.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Operator, Prompt } from '../../core/bench/operator.ts';
import type { Meter, ReferencePicc } from '../../core/bench/roles.ts';
import type { Reading } from '../../core/evidence.ts';
import { formatValue } from '../../core/units.ts';
import { confirm, typedReading } from './prompts.ts';

const DC_VOLTAGE = { label: 'DC voltage', unit: 'V' } as const;
const REFRESH_MS = 100;

function hint(resistor: string, ohms: number | undefined): string | undefined {
  return ohms ? `${resistor} is usually near ${formatValue(ohms, 'Ω')}.` : undefined;
}

const sentences = (...parts: (string | undefined)[]): string | undefined =>
  parts.filter(Boolean).join(' ') || undefined;

async function watchedReading(
  operator: Operator,
  meter: Meter,
  prompt: Prompt,
  target: number,
  signal: AbortSignal,
): Promise<Reading> {
  const failure = new AbortController();
  const asking = AbortSignal.any([signal, failure.signal]);
  let open = true;
  async function watch(): Promise<void> {
    while (open) {
      const { value } = await meter.read(DC_VOLTAGE, signal);
      if (open) operator.showLive({ ...DC_VOLTAGE, value, target });
      await sleep(REFRESH_MS);
    }
  }
  const confirmed = confirm(operator, prompt, asking);
  const watching = watch().catch((error: unknown) => failure.abort(error));
  try {
    await confirmed;
  } finally {
    open = false;
    await watching;
  }
  return meter.read(DC_VOLTAGE, signal);
}

export function promptedReferencePicc(operator: Operator, meter?: Meter): ReferencePicc {
  function voltage({ instruction, detail }: Prompt, target: number, signal: AbortSignal): Promise<Reading> {
    if (meter) return watchedReading(operator, meter, { instruction, detail }, target, signal);
    const prompt = { instruction, detail: sentences(detail, 'Type the DC voltage reached.') };
    return typedReading(operator, prompt, { ...DC_VOLTAGE, plausible: [0, 20] }, signal);
  }
  const inAssembly = (field: number): string =>
    `Have the Reference PICC in the test PCD assembly, at ${formatValue(field, 'A/m')}.`;

  return {
    tune: (resonanceHz, signal, piccNumber) =>
      typedReading(
        operator,
        {
          instruction: `Tune ${piccNumber ? `Reference PICC ${piccNumber}` : 'the Reference PICC'} to ${formatValue(resonanceHz, 'Hz')}.`,
          detail: 'Type the resonance frequency reached.',
        },
        { label: 'Resonance frequency', unit: 'Hz', usual: resonanceHz, plausible: [5e6, 50e6] },
        signal,
      ),
    adjustLoad({ volts, assemblyFieldAPerM, usualOhms }, signal) {
      const where =
        assemblyFieldAPerM === undefined ? 'Leave the Reference PICC in place.' : inAssembly(assemblyFieldAPerM);
      const prompt = {
        instruction: `Adjust R2 for ${formatValue(volts, 'V')}.`,
        detail: sentences(where, hint('R2', usualOhms)),
      };
      return voltage(prompt, volts, signal);
    },
    adjustModulation: ({ peakVolts, assemblyFieldAPerM, usualOhms }, signal) =>
      typedReading(
        operator,
        {
          instruction: `Adjust Rmod for sidebands of ${formatValue(peakVolts, 'V peak')}.`,
          detail: sentences(
            inAssembly(assemblyFieldAPerM),
            'Apply the 848 kHz switching signal.',
            hint('Rmod', usualOhms),
            'Type the smaller of the two sidebands.',
          ),
        },
        { label: 'Load modulation', unit: 'V peak', usual: peakVolts, plausible: [0, 0.5] },
        signal,
      ),
    findField: ({ volts }, signal) =>
      typedReading(
        operator,
        {
          instruction: `In the test PCD assembly, set the field so that the Reference PICC shows ${formatValue(volts, 'V')}.`,
          detail: 'Leave R2 as it is. Type the field strength that the calibration coil shows.',
        },
        { label: 'Field strength', unit: 'A/m', plausible: [0.1, 30] },
        signal,
      ),
    async findHeight({ volts }, signal) {
      const raise = {
        instruction: `Raise the Reference PICC until it shows ${formatValue(volts, 'V')}.`,
        detail: 'Keep the switching signal off. If it shows less on the surface, leave it there.',
      };
      const height = { label: 'Height', unit: 'mm', plausible: [0, 300] } as const;
      return {
        voltage: await voltage(raise, volts, signal),
        height: await typedReading(operator, { instruction: 'Type its height above the surface.' }, height, signal),
      };
    },
  };
}
