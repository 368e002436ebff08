// Each takes `{ name: { startsHigh, edges } }` and the record's time base, which starts at 0.
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';

function samplesOf({ startsHigh, edges }, { sampleInterval, start, end }) {
  const samples = new Uint8Array(Math.round((end - start) / sampleInterval) + 1);
  const places = [0, ...Array.from(edges, (time) => Math.round((time - start) / sampleInterval)), samples.length];
  for (let n = startsHigh ? 0 : 1; n + 1 < places.length; n += 2) samples.fill(1, places[n], places[n + 1]);
  return samples;
}

/** The first and the last sample, and each at which something changes. */
function changesOf(channels, base) {
  const all = Object.values(channels).map((channel) => samplesOf(channel, base));
  const rows = [];
  for (let n = 0; n < all[0].length; n++) {
    if (n === all[0].length - 1 || all.some((samples) => samples[n] !== samples[n - 1]))
      rows.push({ time: n * base.sampleInterval, levels: all.map((samples) => samples[n]) });
  }
  return rows;
}

export function zipOf(files) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

/** Two bytes a sample, with the channels from bit 7 up, in eleven chunks. */
export function sigrokFiles(channels, base) {
  const all = Object.values(channels).map((channel) => samplesOf(channel, base));
  const bytes = Buffer.from(
    Uint16Array.from(all[0], (_, n) => all.reduce((sum, samples, bit) => sum | (samples[n] << (7 + bit)), 0)).buffer,
  );
  const size = Math.ceil(bytes.length / 11);
  const probes = Object.keys(channels).map((name, index) => `probe${8 + index}=${name}\n`);
  return {
    version: '2',
    metadata: `[global]\n\n[device 1]\ncapturefile=logic-1\ntotal probes=16\nsamplerate=${1e-6 / base.sampleInterval} MHz\n${probes.join('')}unitsize=2\n`,
    ...Object.fromEntries(
      Array.from({ length: 11 }, (_, n) => [`logic-1-${n + 1}`, bytes.subarray(n * size, (n + 1) * size)]),
    ),
  };
}

export function vcdOf(channels, base) {
  const codes = ['!', '#', '$', 'b1'];
  const variables = Object.keys(channels).map((name, index) => `$var wire 1 ${codes[index]} ${name} $end\n`);
  const rows = changesOf(channels, base).map(
    ({ time, levels }) =>
      `#${Math.round(time / 1e-10)} ${levels.map((level, index) => level + codes[index]).join(' ')}\n`,
  );
  return `$date today $end\n$timescale\n 100 ps\n$end\n$scope module top $end\n${variables.join('')}$upscope $end\n$enddefinitions $end\n${rows.join('')}`;
}

export function saleaeOf(channels, base) {
  const rows = changesOf(channels, base).map(({ time, levels }) => `${time.toFixed(9)},${levels}\n`);
  return `Time [s],${Object.keys(channels)}\n${rows.join('')}`;
}

/** Rounded edges between 0.1 V and 3 V. */
export function voltsOf(channel, base) {
  const samples = samplesOf(channel, base);
  return Float32Array.from(samples, (level, n) => 0.1 + 2.9 * (0.8 * level + 0.2 * (samples[n - 1] ?? level)));
}

/** Waveforms of one length, as an oscilloscope saves them. */
export function scopeCsvOf(columns, sampleInterval) {
  const all = Object.values(columns);
  const rows = Array.from(
    all[0],
    (_, n) => `${(n * sampleInterval).toExponential(8)},${all.map((samples) => samples[n].toPrecision(4))}\n`,
  );
  return `Time (s),${Object.keys(columns)}\n${rows.join('')}`;
}
