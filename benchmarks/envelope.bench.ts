import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CARRIER_HZ } from '../core/iso14443/constants.ts';
import { hilbertEnvelope } from '../core/signal/envelope.ts';
import { readCaptureFile } from '../drivers/files/read.ts';
import { type Benchmark, bestOf, costOf, python } from './benchmark.ts';
import { RATE_HZ, WAV_HEADER_BYTES, writeWav } from './polling.ts';

const SAMPLES = 10e6;
/** Every so many values of the two envelopes are compared. */
const STRIDE = 9973;

const SCIPY = `import json, sys, time, numpy, scipy.signal
volts = numpy.fromfile(sys.argv[1], '<f4', offset=${WAV_HEADER_BYTES}).astype(float)
times = []
for _ in range(3):
    started = time.process_time()
    envelope = numpy.abs(scipy.signal.hilbert(volts))
    times.append(time.process_time() - started)
print(json.dumps({'cpuSeconds': min(times), 'values': envelope[${STRIDE}::${STRIDE}].tolist()}))`;

export const benchmark: Benchmark = {
  title: 'the envelope of 10 million samples, against scipy.signal.hilbert',
  async run(folder) {
    const [file, script] = [writeWav(join(folder, 'capture.wav'), SAMPLES), join(folder, 'hilbert.py')];
    writeFileSync(script, SCIPY);
    const scipy: { cpuSeconds: number; values: number[] } = JSON.parse(python(script, file).stdout);
    const { samples } = (await readCaptureFile(file)).channels[0]!;
    let envelope = new Float32Array();
    const { ours } = bestOf(3, {
      ours: () =>
        costOf(() => {
          envelope = new Float32Array(SAMPLES);
          hilbertEnvelope(samples, RATE_HZ / CARRIER_HZ, envelope);
        }),
    });
    const differences = scipy.values.map((value, n) => Math.abs(value - envelope[(n + 1) * STRIDE]!));
    return [
      { what: 'SciPy, CPU time', value: scipy.cpuSeconds, unit: 's' },
      { what: 'Ours, CPU time', value: ours.cpuSeconds, unit: 's' },
      { what: 'Speed', value: scipy.cpuSeconds / ours.cpuSeconds, unit: '× SciPy', atLeast: 5 },
      { what: 'Greatest difference', value: 100 * Math.max(...differences), unit: '% of the carrier', atMost: 0.5 },
    ];
  },
};
