import { readFileSync } from 'node:fs';
import { analyseWaveform } from '../core/analysis/analyse-waveform.ts';
import { demodulate } from '../core/iso14443/demodulate/demodulate.ts';
import { readCaptureFile } from '../drivers/files/read.ts';
import { type Benchmark, bestOf, corpusPath, costOf } from './benchmark.ts';

export const benchmark: Benchmark = {
  title: 'the real recordings, on one thread',
  async run() {
    const list: { file: string; frames: unknown[] }[] = JSON.parse(
      readFileSync(corpusPath('recordings', 'expected.json'), 'utf8'),
    );
    const files = await Promise.all(list.map(({ file }) => readCaptureFile(corpusPath('recordings', file))));
    const recordings = files.map(({ channels }) => channels[0]!);
    const millions = recordings.reduce((sum, { samples }) => sum + samples.length, 0) / 1e6;
    const decode = (): number => recordings.flatMap((recording) => demodulate(recording).decoded).length;
    const first = costOf(decode);
    const { decoding, analysis } = bestOf(10, {
      decoding: () => costOf(decode),
      analysis: () => costOf(() => recordings.map((recording) => analyseWaveform(recording))),
    });
    return [
      { what: 'Frames found', value: decode(), unit: 'frames', atLeast: list.flatMap(({ frames }) => frames).length },
      { what: 'Decoding', value: millions / decoding.cpuSeconds, unit: 'million samples/s', atLeast: 50 },
      { what: 'Decoding, first pass', value: millions / first.cpuSeconds, unit: 'million samples/s' },
      { what: 'Decoding and measuring', value: millions / analysis.cpuSeconds, unit: 'million samples/s' },
    ];
  },
};
