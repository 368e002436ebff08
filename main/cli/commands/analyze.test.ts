import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { captureOf, REQA } from '../../../core/analysis/testing/exchanges.ts';
import { toHex } from '../../../core/hex.ts';
import { periods } from '../../../core/iso14443/constants.ts';
import { withCrc } from '../../../core/iso14443/crc.ts';
import { timeAt } from '../../../core/signal/waveform.ts';
import { cardbench } from '../../../testing/cli.ts';
import { corpusPath, needProgram } from '../../../testing/outside.ts';
import { scratchFile, scratchFolder } from '../../../testing/scratch.ts';
import { EXPORTS } from '../../analysis/exports.ts';

const csvOf = (record) =>
  Array.from(record.samples, (volts, n) => `${timeAt(record, n).toExponential(8)},${volts.toFixed(4)}\n`).join('');
const fileOf = (frames, options) => scratchFile('capture.csv', csvOf(captureOf(frames, options)));
const ATQA = { direction: 'picc', hex: '0400', delay: periods(1172) + 0.1e-6 };

describe('analyze', () => {
  test('prints frames and measurements, and its exit status is the verdict', () => {
    const { status, json } = cardbench(['analyze', fileOf([REQA, ATQA]), '--json']);
    expect([status, json.verdict]).toEqual([0, 'pass']);
    expect(json.frames).toMatchObject([
      { direction: 'pcd', type: 'A', bitRate: 106, hex: '26', name: 'REQA', crcOk: null },
      { direction: 'picc', hex: '0400', name: 'ATQA' },
    ]);
    expect(json.measurements.find(({ name }) => name === 'pcd.t1')).toMatchObject({
      unit: 's',
      count: 7,
      limit: { min: 2e-6, max: 3e-6, source: 'ISO/IEC 14443-2:2001, 8.1.2' },
    });
    expect(cardbench(['analyze', fileOf([{ ...REQA, pausePeriods: 44 }])])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Fail \(ISO\/IEC 14443:2001\)\. t1 is 3\.2/),
    });
    expect(cardbench(['analyze', fileOf([REQA], { rateHz: 20e6 })])).toMatchObject({
      status: 3,
      stdout: expect.stringMatching(/undersampled/),
    });
  });

  test('refuses what it cannot do, in one line', () => {
    const file = fileOf([REQA]);
    for (const [args, cause] of [
      [['--signal', 'sense'], /field strength/],
      [['--limits', 'emv'], /iso14443-2016/],
      [['--channel', '4'], /no channel 4/],
      [['--pcapng', file], /being read/],
    ]) {
      const { status, stderr } = cardbench(['analyze', file, ...args]);
      expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringMatching(cause)]]);
    }
  });

  test('writes CSV, and pcapng that tshark dissects', (context) => {
    needProgram(context, 'tshark');
    const [frames, measurements, packets] = ['f.csv', 'm.csv', 'p.pcapng'].map((name) => join(scratchFolder(), name));
    const rats = { hex: toHex(withCrc('A', [0xe0, 0x80])) };
    cardbench([
      'analyze',
      fileOf([REQA, ATQA, rats]),
      '--frames-csv',
      frames,
      '--measurements-csv',
      measurements,
      '--pcapng',
      packets,
    ]);
    expect(readFileSync(frames, 'utf8').split('\r\n')[2]).toMatch(/,picc,A,106,0x0400,ATQA,/);
    expect(readFileSync(measurements, 'utf8')).toMatch(
      /^pcd\.t1,t1,s,.*,"ISO\/IEC 14443-2:2001, 8\.1\.2",confirmed,pass,/m,
    );
    const { stdout } = spawnSync('tshark', ['-r', packets, '-T', 'fields', '-e', '_ws.col.Info'], { encoding: 'utf8' });
    expect(stdout.trim().split('\n')).toEqual(['REQA', 'ATQA', 'RATS']);
  });

  test('exported text cannot run in a spreadsheet', () => {
    const frame = { start: -1e-6, end: 0, hex: '50E3', name: '=1+1', explanation: '@a,"b"' };
    expect(String(EXPORTS.frames({ frames: [frame] })).split('\r\n')[1]).toBe(
      `-0.000001,0,,,,0x50E3,'=1+1,,"'@a,""b""",`,
    );
  });

  test.for(['captures', 'contact', 'recordings', 'scope', 'traces'])(
    'gives the known answers for the corpus of %s',
    { timeout: 180_000 },
    (folder, context) => {
      const check = corpusPath(context, '..', 'tools', 'check.mjs');
      const { status, stdout } = spawnSync(process.execPath, [check, corpusPath(context, folder)], {
        encoding: 'utf8',
      });
      expect([status, stdout]).toEqual([0, expect.stringMatching(/^\d+ passed, 0 failed\n$/)]);
    },
  );
});

describe('envelope', () => {
  test('writes one row a sample, which analyze reads to the same frames', () => {
    const record = captureOf([REQA], { spread: 0, volts: 2, offset: 0.5 });
    const truth = captureOf([REQA], { spread: 0, volts: 2, carrierHz: 0 }).samples;
    const [file, out] = [scratchFile('capture.csv', csvOf(record)), join(scratchFolder(), 'envelope.csv')];
    expect(cardbench(['envelope', file, '--out', out, '--json']).json.samples).toBe(truth.length);
    const rows = readFileSync(out, 'utf8')
      .trim()
      .split('\n')
      .map((row) => row.split(',').map(Number));
    expect(rows[1000][0]).toBeCloseTo(timeAt(record, 1000), 12);
    const errors = rows.map(([, value], n) => Math.abs(value - truth[n])).slice(200, -200);
    expect(Math.max(...errors)).toBeLessThan(0.1);
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.002);
    expect(cardbench(['envelope', file, '--json']).json.envelope[1000]).toBe(rows[1000][1]);
    expect(cardbench(['analyze', out, '--json']).json).toMatchObject({ holds: 'envelope', frames: [{ name: 'REQA' }] });
  });

  test('names the cause where there is no carrier', () => {
    expect(cardbench(['envelope', fileOf([REQA], { carrierHz: 3e6 })])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no 13.56 MHz/),
    });
  });
});
