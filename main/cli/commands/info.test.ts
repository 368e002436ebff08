import { expect, test } from 'vitest';
import { cardbench } from '../../../testing/cli.ts';
import { scratchFile } from '../../../testing/scratch.ts';

test('describes a capture, for people and as JSON', () => {
  const path = scratchFile('capture.csv', 'Time (ns),Coil (mV)\n-4,250\n0,∞\n4,-500\n');
  expect(cardbench(['info', path]).stdout).toMatch(/Coil +3 +250 MS\/s +−4 ns +12 ns +−500 mV +250 mV +clipped/);
  const channel = { name: 'Coil', samples: 3, sampleInterval: 4e-9, startTime: -4e-9, min: -0.5, max: 0.25 };
  expect(cardbench(['info', path, '--json']).json).toMatchObject({ format: 'CSV', channels: [channel] });
});

test('asks in one line for a missing sample rate, and takes it', () => {
  const path = scratchFile('bare.csv', '0.1\n0.3\n0.2\n');
  expect(cardbench(['info', path])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^[^\n]*--sample-rate[^\n]*\n$/),
  });
  expect(cardbench(['info', path, '--sample-rate', '2,5 GS/s', '--json']).json.channels[0].sampleInterval).toBe(4e-10);
  expect(cardbench(['info', path, '--sample-rate', '250,000']).stderr).toMatch(/is not a sample rate/);
});
