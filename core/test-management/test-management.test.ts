import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { SOUND_FIRMWARE } from '../../drivers/sim/reader/firmware/firmware-model.ts';
import { readerInAir } from '../../drivers/sim/reader/reader-in-air.ts';
import { cardOf } from '../../plans/shared/reader/card.ts';
import { session } from '../../plans/shared/reader/reader-test.ts';
import { fromHex, toHex } from '../hex.ts';
import { decodeTestCommand, encodeTestCommand } from './commands.ts';
import { testCommandLink } from './host-link.ts';
import { explainStatus, STATUS } from './status.ts';

const { signal } = new AbortController();
const world = { switchField() {}, modulate() {}, celsius: () => 23, loadModulationV: () => 1 };
const reader = (changes) => readerInAir({ ...SOUND_FIRMWARE, ...changes }, [106, 424], world);

describe('coding', () => {
  test.each([
    [{ name: 'field', on: true }, 'FF924000'],
    [{ name: 'transmit', type: 'B', bitRate: 424, data: '050000' }, 'FF92920003050000'],
    [{ name: 'pattern', type: 'A', rates: { pcd: 212, picc: 848 }, lastByteBits: 7, data: '26' }, 'FF940E31012600'],
    [{ name: 'WUPA' }, 'FF96020000'],
    [{ name: 'ANTICOLLISION', level: 2, data: '' }, 'FF960A0000'],
    [{ name: 'REQB', slotCode: 4 }, 'FF96110400'],
    [{ name: 'ATTRIB', rates: { pcd: 424, picc: 212 }, cid: 1 }, 'FF96154A00'],
    [{ name: 'RATS', fsdi: 8, cid: 1 }, 'FF98008100'],
    [{ name: 'PPS', rates: { pcd: 424, picc: 424 } }, 'FF98011200'],
    [{ name: 'apdu', data: '0084000008' }, 'FF98030005008400000800'],
    [{ name: 'information', item: 'highest bit rate' }, 'FF9A010900'],
    [{ name: 'trigger', type: 'B' }, 'FF9A030000'],
  ])('%j is %s', (command, hex) => {
    expect(toHex(encodeTestCommand(command))).toBe(hex);
    expect(decodeTestCommand(fromHex(hex)).command).toEqual(command);
  });

  test('can put the card’s rate in the other place', () => {
    const pps = { name: 'PPS', rates: { pcd: 106, picc: 848 } };
    expect(toHex(encodeTestCommand(pps, { pattern: 4, selection: 4 }))).toBe('FF98013000');
  });

  test('refuses another class', () => {
    expect(decodeTestCommand(fromHex('00924000'))).toBe(STATUS.wrongClass);
  });
});

describe('the simulated reader', () => {
  test.each([
    ['FF924000', '9000'],
    ['FF96010000', '6400'],
    ['FF92400005AA', '6700'],
    ['FF900000', '6A81'],
    ['FF9A040000', '6A82'],
    ['FF929000010A', '6A83'],
    ['FF928300010A', '6A84'],
    ['FF96050000', '6A85'],
    ['FF98010100', '6A87'],
    ['FF9800C000', '6A88'],
    ['FF9A010500', '6A89'],
    ['FF9A020000', '6A90'],
    ['FF96110500', '6B00'],
    ['FF9A010901', '6C03'],
    ['FF9A010900', '3432349000'],
  ])('answers %s with %s', async (command, response) => {
    expect(await reader({ polledTypes: ['A'] }).channel(command, signal)).toBe(response);
  });

  test('activates a card step by step, and refuses a second PPS', async () => {
    const { channel, emulator } = reader();
    await emulator.arm(session('a', 'A', cardOf('A', { bitRate: 424 }), []), signal);
    for (const [command, response] of [
      ['FF96010000', '04009000'],
      ['FF96090000', '3A5C96E1119000'],
      ['FF960C0006703A5C96E11100', '209000'],
      ['FF98008000', '0578A240029000'],
      ['FF98011200', 'D09000'],
      ['FF98011200', '6A86'],
      ['FF9802000202AA00', '0290009000'],
    ]) {
      expect(await channel(command, signal), command).toBe(response);
    }
    expect((await emulator.collect(signal)).frames.at(-1)).toMatchObject({ direction: 'picc', bitRate: 424 });
  });

  test('answers any command with a status word that has a meaning', async () => {
    const header = fc.tuple(fc.constantFrom(0x92, 0x94, 0x96, 0x98, 0x9a), fc.nat(255), fc.constantFrom(0, 1, 9, 255));
    await fc.assert(
      fc.asyncProperty(header, fc.constantFrom('', '00', '0126', '012600'), async (bytes, body) => {
        const response = await reader().channel(`FF${toHex(bytes)}${body}`, signal);
        expect(explainStatus(response.slice(-4))).not.toMatch(/not a status/);
      }),
    );
  });
});

describe('the host link', () => {
  const information = { name: 'information', item: 'buffer size' };
  const answering = (...responses) => vi.fn(async () => responses.shift() ?? '9000');

  test.each(Object.values(STATUS).filter((status) => !/^(90|64)/.test(status)))(
    'explains the refusal %s',
    async (status) => {
      await expect(testCommandLink(answering(status)).run(information, signal)).rejects.toMatchObject({
        name: 'InstrumentError',
        message: expect.stringMatching(new RegExp(`FF 9A 01 08 with ${status} \\((?!not a status)`)),
      });
    },
  );

  test.each(['6400', '6401'])('leaves %s for the trace to explain', async (status) => {
    expect(await testCommandLink(answering(status)).run({ name: 'REQA' }, signal)).toBeUndefined();
  });

  test('asks again with the length that the reader names', async () => {
    const channel = answering('6C03', '3235369000');
    expect(await testCommandLink(channel).run(information, signal)).toBe('323536');
    expect(channel.mock.lastCall[0]).toBe('FF9A010803');
  });

  test('gives up on a reader that never answers', async () => {
    const link = testCommandLink(() => new Promise(() => undefined), { timeoutMs: 5 });
    await expect(link.sendCarrier(signal)).rejects.toThrow('did not answer its host within 5 ms');
  });

  test('repeats a command for the scope until it is told something else', async () => {
    const channel = answering();
    const link = testCommandLink(channel, { repeatMs: 1 });
    await link.sendCommands({ type: 'B', bitRate: 106 }, signal);
    await vi.waitUntil(() => channel.mock.calls.length > 3);
    await link.fieldOff(signal);
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(channel.mock.lastCall[0]).toBe('FF920000');
  });
});
