import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { framesOf } from '../../testing/frames.ts';
import { toHex } from '../hex.ts';
import { apdusOf, nameFrames } from './naming.ts';

const named = (type, text) => nameFrames(framesOf(type, text));
const names = (type, text) =>
  named(type, text)
    .map((frame) => frame.name)
    .join(', ');
const apdus = (text) => apdusOf(named('A', text)).map(({ command, response }) => [command, response]);

describe('nameFrames', () => {
  test('follows a Type A activation, with no CRC where the frame has none', () => {
    const frames = named(
      'A',
      '>52 <0400 >9320 <0102030404 >93700102030404+ <20+ >E081+ <0578807002+ >D11105+ <D1+ >0A0100+',
    );
    expect(frames.map((frame) => frame.name).join(', ')).toBe(
      'WUPA, ATQA, ANTICOLLISION, UID, SELECT, SAK, RATS, ATS, PPS, PPS response, I-block',
    );
    expect(frames.map((frame) => frame.crcOk)).toEqual([null, null, null, null, ...Array(7).fill(true)]);
    expect(frames[7].explanation).toContain('FSC 256, FWI 7');
    expect(frames[8].explanation).toBe('212 kbit/s both ways, CID 1');
  });

  test('follows a Type B activation', () => {
    expect(
      names('B', '>050001+ >15+ <500102030400000000008171+ >1D0102030400080100+ <00+ >C2+ <C2+ >5001020304+ <00+'),
    ).toBe('REQB, Slot-MARKER, ATQB, ATTRIB, Answer to ATTRIB, S(DESELECT), S(DESELECT), HLTB, Answer to HLTB');
  });

  test('reads blocks midway, and names a damaged one', () => {
    const frames = named('A', '<039000+ >0200B0+ <029000! >B2+ >BA00');
    expect(frames.map((frame) => [frame.name, frame.crcOk])).toEqual([
      ['I-block', true],
      ['I-block', true],
      ['I-block', false],
      ['R(NAK)', true],
      ['R(NAK)', false],
    ]);
  });

  test('does not read blocks into the commands of a card without part 4', () => {
    expect(names('A', '>93700102030404+ <00+ >1A00+ <0A')).toBe('SELECT, SAK, Proprietary, Proprietary');
  });

  test('claims nothing about enciphered frames, until the next request', () => {
    const frames = named('A', '>6004+ <11223344 >9320334455667788 <55667788 >26 <0400');
    expect(frames.map((frame) => frame.name)).toEqual([
      'Proprietary',
      'Nonce',
      'Enciphered',
      'Enciphered',
      'REQA',
      'ATQA',
    ]);
    expect(frames.some((frame) => frame.crcOk === false)).toBe(false);
  });

  test('names any bytes', () => {
    const word = fc.tuple(
      fc.constantFrom('<', '>'),
      fc.uint8Array({ maxLength: 14 }).map(toHex),
      fc.constantFrom('', '+'),
    );
    fc.assert(
      fc.property(fc.constantFrom('A', 'B'), fc.array(word, { minLength: 1 }), (type, words) => {
        const frames = named(type, words.map((parts) => parts.join('')).join(' '));
        expect(frames.every((frame) => frame.name)).toBe(true);
        expect(apdusOf(frames).length).toBeLessThanOrEqual(frames.length);
      }),
    );
  });
});

describe('apdusOf', () => {
  test('joins chains both ways, across a waiting time extension', () => {
    expect(apdus('>1201+ <A2+ >0302+ <F201+ >F201+ <130A+ >A2+ <020B+ >0303+ <030C+')).toEqual([
      ['0102', '0A0B'],
      ['03', '0C'],
    ]);
  });

  test('counts a block that was sent again once', () => {
    expect(apdus('>1201+ >B2+ <A3+ >1201+ <A2+ >0302+ <130A+ >A2+ <020B! >A2+ <020B+ >B2+ <020B+')).toEqual([
      ['0102', '0A0B'],
    ]);
  });

  test('gives no response of which the sniffer lost a part', () => {
    expect(apdus('>0201+ <120A! >A3+ <030B+ >0202+')).toEqual([
      ['01', undefined],
      ['02', undefined],
    ]);
  });
});
