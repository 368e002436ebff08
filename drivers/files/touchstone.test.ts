import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damaged } from './testing/damage.ts';
import { orRefusal, read, scratchReader } from './testing/read.ts';

const VERSION_2 =
  '[Version] 2.0\n# MHz Z RI R 50\n[Number of Ports] 1\n[Number of Frequencies] 2\n[Network Data]\n13 30 40\n14.5 150 0\n[End]\n';

test.each([
  '! A comment\n# Hz S RI R 50\n13e6 0 0.5 ! another\n\n14.5e6 0.5 0\n',
  '# mhz s ma r 50\r\n13\t0.5\t90\r\n14.5\t0.5\t0',
  '# kHz S DB R 50\n13000 -6.0206 90\n14500 -6.0206 0\n',
  '! Defaults throughout\n#\n0.013 0.5 90\n0.0145 0.5 0\n',
  '# MHz Z RI R 50\n13 0.6 0.8\n14.5 3 0\n',
  '# MHz Y RI R 50\n13 0.6 -0.8\n14.5 0.33333333 0\n',
  '#;MHz;S;RI;R;50\n13;0;0,5;;;\n14,5;0,5;0;;;\n',
  '#,MHz,S,RI,R,50\n13,0,0.5,,,\n14.5,0.5,0,,,\n',
  '# MHz S RI R 50\n13, 0, 0.5\n14.5, 0.5, 0\n',
  VERSION_2,
])('reads %j', async (text) => {
  const { sweep } = await read(text);
  const near = (...values) => values.map((value) => expect.closeTo(value, 5));
  expect([[...sweep.frequencyHz], [...sweep.s11Real], [...sweep.s11Imaginary]]).toEqual([
    near(13e6, 14.5e6),
    near(0, 0.5),
    near(0.5, 0),
  ]);
});

test.each([
  ['# Hz S RI R 50\n1 0 0 0 0 0 0 0 0\n', /more than one port/],
  ['# Hz S RI R 50\n1 0 0\n2 0 0\n3 0', /truncated/],
  ['# Hz S RI R 50\n1 0 0.11\n2 0 0.22\n3 0 0.33\n4 0 0.4', /truncated/],
  ['# Hz S RI R 50\n2 0 0\n1 0 0\n', /falls at line 3/],
  ['# Hz S RI R 50\n1 0 0\n2 x 0\n', /line 3 has "x"/],
  ['# Hz S RI R 50\n', /no sweep/],
  [VERSION_2.replace('Frequencies] 2', 'Frequencies] 3'), /announces 3/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

test('a damaged sweep is read or refused', async () => {
  const read = scratchReader();
  const property = fc.asyncProperty(damaged(Buffer.from(VERSION_2)), async (bytes) => {
    expect((await orRefusal(read(bytes)))?.sweep?.frequencyHz.length ?? 2).toBe(2);
  });
  await fc.assert(property, { numRuns: 200 });
});
