import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CancelledError } from '../../core/errors.ts';
import { examplePath } from '../../main/paths.ts';
import { opened, served, worldOf } from '../../testing/instruments.ts';
import { scratchFile } from '../../testing/scratch.ts';
import { adapter } from '../sim/network/adapter.ts';
import { NEVER } from '../waiting.ts';
import { wordsOf } from './program.ts';
import { FOR_EVER, lineOf, linesOf, messageIn } from './wire.ts';

const HELLO = {
  protocol: 1,
  identity: { model: 'Tester' },
  roles: { meter: {}, cardTester: { abilities: ['shape'] } },
};

/** `answer(request)` gives the lines to send. */
async function scripted(answer, settings, hello = HELLO) {
  const server = await served(async (stream) => {
    for await (const line of linesOf(stream)) {
      const request = JSON.parse(line);
      const replies = request.method === 'hello' ? [{ id: request.id, result: hello }] : answer(request);
      for (const reply of replies) await stream.write(typeof reply === 'string' ? reply : lineOf(reply), FOR_EVER);
    }
  });
  return (await opened('adapter', server, settings)).players;
}

test('the example works as a program: it waits, can be cancelled, and reports a failure', async () => {
  const sensor = scratchFile('temperature', '22750\n');
  const address = `program:"${process.execPath}" "${examplePath('thermometer-adapter.js')}" "${sensor}"`;
  const { identity, players } = await opened('adapter', { address });
  const reach = (celsius, signal = NEVER) => players.chamber.device.reach({ celsius, toleranceC: 3 }, signal);
  expect(identity).toEqual({ model: 'File thermometer' });
  expect(await reach(23)).toEqual({ kind: 'reading', origin: 'instrument', value: 22.75, unit: '°C' });
  await expect(reach(50, AbortSignal.timeout(50))).rejects.toThrow(/aborted/);
  await players.chamber.makeSafe();
  writeFileSync(sensor, '');
  await expect(reach(23)).rejects.toThrow(/holds no temperature/);
});

test('a program that is missing or ends at once is named', async () => {
  await expect(opened('adapter', { address: 'program:no-such-adapter' })).rejects.toThrow(
    /no-such-adapter cannot be started/,
  );
  await expect(opened('adapter', { address: `program:"${process.execPath}" -e 0` })).rejects.toThrow(/was lost/);
});

test('a command line is split, and no more', () => {
  expect(wordsOf('"C:\\Lab tools\\t.exe" --port $HOME;ls ""')).toEqual([
    'C:\\Lab tools\\t.exe',
    '--port',
    '$HOME;ls',
    '',
  ]);
  for (const line of ['', 'run "open']) expect(() => wordsOf(line)).toThrow(/Write a command line/);
});

test('any method of a role passes, with its signal in its own place', async () => {
  const gauge = { novel: async (first, signal, last) => [first, signal instanceof AbortSignal, last] };
  const { device } = (await opened('adapter', await served(adapter(worldOf({ gauge }))))).players.gauge;
  expect(await device.novel(undefined, NEVER, Infinity)).toEqual([undefined, true, Infinity]);
  await expect(device.constructor(NEVER)).rejects.toThrow(/has no gauge.constructor/);
});

test('samples and numbers survive the line', () => {
  const value = fc.record({
    samples: fc.float32Array({ noNaN: true }),
    bytes: fc.uint8Array(),
    number: fc.double().filter((each) => !Object.is(each, -0)),
    text: fc.string({ unit: 'grapheme' }),
  });
  fc.assert(fc.property(value, (each) => void expect(messageIn(lineOf(each))).toEqual(each)));
});

test('it has only the abilities that it names', async () => {
  const { meter, cardTester } = await scripted(() => []);
  expect([cardTester.can('shape'), cardTester.can('other'), meter.can('shape')]).toEqual([true, false, false]);
  await expect(scripted(() => [], {}, { ...HELLO, protocol: 2 })).rejects.toThrow(/speaks protocol 1/);
});

test.each([
  [{ kind: 'reading', value: '3', unit: 'V' }, /reading is not valid. value/],
  [{ kind: 'reading', value: 9.9e37, unit: 'V' }, /overload/],
  [{ kind: 'reading', value: 3000, unit: 'mV' }, /unit/],
  [{ voltage: { kind: 'reading', value: null, unit: 'V' } }, /value/],
  [
    { kind: 'trace', frames: [{ start: 0, end: 1, direction: 'picc', type: 'A', bitRate: 106, hex: '4' }] },
    /frames.0.hex/,
  ],
  [{ kind: 'capture', waveform: { name: '', samples: [1], sampleInterval: 1, startTime: 0 } }, /samples/],
])('unsound evidence is an error: %j', async (result, message) => {
  const { meter } = await scripted(({ id }) => [{ id, result }]);
  await expect(meter.device.read({}, NEVER)).rejects.toThrow(message);
});

test('a late reply is dropped, and a stray line is named and outlived', async () => {
  const reading = (id, value) => ({ id, result: { kind: 'reading', value, unit: 'V' } });
  const cancelling = new AbortController();
  function answer({ id, method, params: [wish] }) {
    if (method === 'cancel') return [reading(wish, 1)];
    if (wish === 'cancel') cancelling.abort(new CancelledError());
    return { stray: ['Starting up\n'], sound: [{ id, busy: true }, reading(id, 2)] }[wish] ?? [];
  }
  const { device } = (await scripted(answer, { timeoutSeconds: 0.5 })).meter;
  await expect(device.read('late', NEVER)).rejects.toThrow(/asked for meter.read, did not answer/);
  await expect(device.read('cancel', cancelling.signal)).rejects.toThrow(CancelledError);
  expect((await device.read('sound', NEVER)).value).toBe(2);
  await expect(device.read('stray', NEVER)).rejects.toThrow(/no reply: Starting up/);
  expect((await device.read('sound', NEVER)).value).toBe(2);
});
