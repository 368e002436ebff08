import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cardbench } from '../../../testing/cli.ts';
import { needFile } from '../../../testing/outside.ts';

const SIM = '3B 9F 96 80 1F C7 80 31 E0 73 FE 21 11 63 44 4D 21 83 07 90 00 E2';

test('explains an ATR that was pasted without quotes', () => {
  const { status, stdout } = cardbench(['atr', ...SIM.split(' ')]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/valid, T=0\n.*TA1 +96 +F = 512, D = 32.*Class A, B, C.*TCK +E2 +Check byte, right\n$/s);
});

test('takes a list as people save it, and one bad line costs no other', () => {
  const input = `\ufeff# cards\r\nATR: ${SIM}\r\n\r\n3b:80:80:01:00\r\nnonsense\r\n0x3B, 0x10, 0x71\r\n`;
  const { status, json } = cardbench(['atr', '-', '--json'], { input });
  expect(status).toBe(1);
  expect(json).toMatchObject([
    { atr: SIM.replaceAll(' ', ''), valid: true, problems: [], protocols: [0], fi: 512, di: 32 },
    { valid: false, problems: [expect.stringMatching(/TCK is 00, but must be 01/)], protocols: [0, 1] },
    { valid: false, problems: [expect.stringMatching(/hexadecimal/)] },
    { valid: true, warnings: ['TA1 has a reserved FI.'], fi: null, di: 1 },
  ]);
});

test('refuses an argument that is not hexadecimal', () => {
  expect(cardbench(['atr', '3B0'])).toMatchObject({ status: 2, stderr: expect.stringMatching(/hexadecimal bytes/) });
});

test('flags the 92 ATRs of wrong length or check byte in the list of pcsc-tools', (context) => {
  const list = readFileSync(needFile(context, '/usr/share/pcsc/smartcard_list.txt'), 'utf8');
  const atrs = list.match(/^3[BF]( [0-9A-F]{2})+ *$/gm);
  if (atrs.length !== 3803 && !process.env.CI) context.skip('The list is not that of Debian 12');
  const { json } = cardbench(['atr', '-', '--json'], { input: atrs.join('\n') });
  expect([json.length, json.filter(({ valid }) => !valid).length]).toEqual([3803, 92]);
});
