import type { Instance, Measurement } from '../../core/judging/measurement.ts';
import { timeAt } from '../../core/signal/waveform.ts';
import { CLASSES } from '../shared/contact/limits.ts';
import type { View } from '../shared/contact/look.ts';
import { measured } from '../shared/contact/quantities.ts';

const MEAN_SECONDS = 1e-3;
/** A spike is timed at half its height. As a triangle, it lasts twice as long. */
const WIDTH_LEVEL = 0.5;

function greatestMean(samples: Float32Array, width: number): number {
  let [sum, greatest] = [0, -Infinity];
  for (let index = 0; index < samples.length; index++) {
    sum += samples[index]! - (samples[index - width] ?? 0);
    if (index >= width - 1) greatest = Math.max(greatest, sum);
  }
  return greatest / width;
}

/** ICC, and its spikes: the excursions above what the class allows as a mean. */
export function supplyCurrent({ of, corner, context }: View): Measurement[] {
  const waveform = of('VCC current');
  const { samples, sampleInterval } = waveform;
  const mean = greatestMean(samples, Math.round(MEAN_SECONDS / sampleInterval));
  const threshold: number = CLASSES[corner.voltageClass].icc;
  const spikes: { rise: number; duration: number; start: number }[] = [];
  // A card whose mean is beyond the limit has failed already, and all of its current would count as a spike.
  for (let index = 0; index < samples.length && mean < threshold; index++) {
    if (samples[index]! <= threshold) continue;
    let [from, to, peak] = [index, index, threshold];
    for (; samples[to]! > threshold; to++) if (samples[to]! > peak) [from, peak] = [to, samples[to]!];
    index = to;
    const level = mean + WIDTH_LEVEL * (peak - mean);
    for (to = from; samples[to]! > level; ) to++;
    while (samples[from - 1]! > level) from--;
    spikes.push({
      rise: peak - mean,
      duration: ((to - from) * sampleInterval) / WIDTH_LEVEL,
      start: timeAt(waveform, from),
    });
    index = Math.max(index, to);
  }
  const ofSpikes = (instance: (spike: (typeof spikes)[number]) => Instance): Instance[] =>
    spikes.length > 0
      ? spikes.map((spike) => ({ start: spike.start, context, ...instance(spike) }))
      : [{ value: 0, context }];
  const resolution = sampleInterval / WIDTH_LEVEL;
  return [
    // A probe the wrong way round would otherwise pass any card.
    measured('vcc.current', [
      { value: mean, context, doubt: mean > 0 ? undefined : 'no current flows into the card in this capture' },
    ]),
    measured(
      'vcc.spikeRise',
      ofSpikes(({ rise }) => ({ value: rise })),
    ),
    measured(
      'vcc.spikeDuration',
      ofSpikes(({ duration }) => ({ value: duration, resolution })),
    ),
    measured(
      'vcc.spikeCharge',
      ofSpikes(({ rise, duration }) => ({ value: (rise * duration) / 2, resolution: (rise * resolution) / 2 })),
    ),
  ];
}
