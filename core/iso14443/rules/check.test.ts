import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCaptureFile } from '../../../drivers/files/read.ts';
import { framesOf } from '../../../testing/frames.ts';
import { corpusPath } from '../../../testing/outside.ts';
import { analyseWaveform } from '../../analysis/analyse-waveform.ts';
import { toHex } from '../../hex.ts';
import { nameFrames } from '../naming.ts';
import { checkRules, describeFinding } from './check.ts';

const check = (type, text) => checkRules(nameFrames(framesOf(type, text)));
/** FSC 16, 106 or 212 kbit/s; the first supports CID and NAD, the second neither. */
const WITH_CID = '>E001+ <0570114003+';
const PLAIN = '>E001+ <0570114000+';
const ATQB = '>050000+ <500102030400000000118140+';

test.each([
  ['A', `${WITH_CID} >D11105+ <D1+ >1E011200+ <AA01+ >0B0100+ <FA41C1+ >FA0101+ <0B019000+ >CA01+ <CA01+`],
  ['A', `${PLAIN} >02${'00'.repeat(13)}+ <029000+ >B3+ <A2+ >0300+`],
  ['A', '>26 <0400 >932305 <0802030404'],
  ['A', `${WITH_CID} >26 <0400 >E002+ <0570114003+ >0A0100+ <0A019000+`],
  ['B', `${ATQB} >1D0102030400580100+ <00+ >0200+`],
])('finds nothing in a sound exchange: %#', (type, text) => {
  expect(check(type, text)).toEqual([]);
});

test.each([
  ['A', '>E08F+', 'violation', /RATS with no RFU value for CID/],
  ['A', '>E0D0+', 'violation', /FSDI/],
  ['A', '>D01115+', 'violation', /RFU bits of PPS1/],
  ['A', '>93700102030405+', 'violation', /BCC 04/],
  ['A', '>933001FF', 'violation', /NVB 30/],
  ['A', '>E080+ <0778+', 'violation', /TL and T0/],
  ['A', `${PLAIN} >02${'00'.repeat(14)}+`, 'violation', /at most 16 bytes \(FSC\), but received one of 17/],
  ['A', `${PLAIN} >0200+ <02${'00'.repeat(14)}+`, 'violation', /FSD/],
  ['A', `${PLAIN} >0A0100+`, 'violation', /no CID/],
  ['A', `${PLAIN} >061200+`, 'violation', /no NAD/],
  ['A', `${WITH_CID} >0200+`, 'violation', /CID 1, as given/],
  ['A', `${WITH_CID} >0A1100+`, 'violation', /CID byte/],
  ['A', `${WITH_CID} >1E011200+ <AA01+ >0F011200+`, 'violation', /first block of a chain/],
  ['A', `${PLAIN} >D1110A+`, 'violation', /424 kbit\/s both ways/],
  ['A', `${PLAIN} >0200+ <029000+ >D11105+`, 'violation', /straight after the ATS/],
  ['A', `${PLAIN} >0200+ <B2+`, 'violation', /no R\(NAK\)/],
  ['A', `${PLAIN} >0200+ <F241+ >F241+`, 'violation', /RFU bits/],
  ['A', `${PLAIN} >0200+ <F23C+`, 'violation', /1 to 59/],
  ['A', `${PLAIN} >0200+ <F203+ >F201+`, 'out-of-sequence', /WTXM 3/],
  ['A', `${PLAIN} >0300+`, 'out-of-sequence', /block number 0/],
  ['A', `${PLAIN} >0200+ <029000+ >0200+`, 'out-of-sequence', /block number 1/],
  ['A', `${PLAIN} >0200!`, 'damaged', /intact I-block.*wrong CRC/],
  ['A', '>9320 <0102030405', 'damaged', /BCC/],
  ['B', '>050005+', 'violation', /number of slots/],
  ['B', '>050080+', 'violation', /PARAM/],
  ['B', `${ATQB} >1D0102030400080101+`, 'violation', /CID 0/],
  ['A', '>26 <FF', 'damaged', /not 16 bits long/],
  ['B', `${ATQB} >1D0102030401080100+`, 'violation', /Param 1/],
  ['B', `${ATQB} >1D0102030400A80100+`, 'violation', /bit rates that the card offers/],
])('objects to the last frame of %s %s', (type, text, kind, words) => {
  const findings = check(type, text);
  expect(findings).toMatchObject([{ kind, frame: text.split(' ').length - 1 }]);
  expect(describeFinding(findings[0])).toMatch(words);
});

test('names a wrong parity bit', () => {
  const frames = framesOf('A', '>E080+').map((frame) => ({ ...frame, parityOk: false }));
  expect(checkRules(nameFrames(frames))).toMatchObject([{ kind: 'damaged', received: 'one with a wrong parity bit' }]);
});

test('takes any frames', () => {
  const lead = fc.constantFrom('', '93', 'E0', 'D0', '05', '1D', '50', '0A', 'F2');
  const word = fc.tuple(
    fc.constantFrom('<', '>'),
    lead,
    fc.uint8Array({ maxLength: 12 }).map(toHex),
    fc.constantFrom('', '+'),
  );
  fc.assert(
    fc.property(fc.constantFrom('A', 'B'), fc.array(word, { minLength: 1 }), (type, words) => {
      for (const finding of check(type, words.map((parts) => parts.join('')).join(' '))) {
        expect(describeFinding(finding)).not.toMatch(/undefined|NaN/);
      }
    }),
  );
});

test('finds the damaged frames of real exchanges, and nothing else', async (context) => {
  const listed = (folder) => JSON.parse(readFileSync(corpusPath(context, folder, 'expected.json'), 'utf8'));
  const traces = await Promise.all(
    listed('traces').map(({ file, args }) => readCaptureFile(corpusPath(context, 'traces', file), { type: args[1] })),
  );
  const found = [...traces, ...listed('recordings')].flatMap(({ frames = [] }) =>
    checkRules(nameFrames(frames)).map(({ kind, frame }) => `${kind} ${frames[frame].hex}`),
  );
  expect(new Set(found)).toEqual(new Set(['damaged 1D00000000080100BB9C', 'damaged 0A00500057CD', 'damaged BA00']));
});

test('finds no violation in what the demodulator makes of real recordings', async (context) => {
  for (const { file } of JSON.parse(readFileSync(corpusPath(context, 'recordings', 'expected.json'), 'utf8'))) {
    const [waveform] = (await readCaptureFile(corpusPath(context, 'recordings', file))).channels;
    expect(
      analyseWaveform(waveform).findings.filter(({ kind }) => kind === 'violation'),
      file,
    ).toEqual([]);
  }
});
