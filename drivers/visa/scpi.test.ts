// Several of these are faults that users reported against other VISA clients.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { CancelledError } from '../../core/errors.ts';
import { served, servedScpi } from '../../testing/instruments.ts';
import { needProgram } from '../../testing/outside.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { FOR_EVER } from '../adapter/wire.ts';
import { NEVER } from '../waiting.ts';
import { blockOf, numberFrom, readBlock } from './replies.ts';
import { readRecord, recordOf, remoteProgram } from './rpc.ts';
import { Scpi } from './scpi.ts';
import { openSocket } from './socket.ts';

const WAIT = { timeoutMs: 5000, signal: NEVER };

function echo(afterBlock) {
  let kept = Buffer.alloc(0);
  const commands = () => ({
    'ECHO?': ({ text }) => text,
    'FEEDs?': ({ text }) => blockOf(Buffer.alloc(Number(text), '\n'), 8),
    KEEP: ({ block }) => (kept = block),
    'KEEP?': () => blockOf(kept),
  });
  return { name: 'Example,Echo', settings: {}, commands, afterBlock };
}

async function session({ address }, timeoutSeconds = 5) {
  const scpi = await Scpi.open({ address, settings: { timeoutSeconds, baudRate: 9600 } }, NEVER);
  onTestFinished(() => scpi.close());
  return scpi;
}

describe.each(['socket', 'vxi11', 'hislip', 'vicp'])('over %s', (protocol) => {
  test.each(['', '\n', '\n\n'])('a block of line feeds, followed by %j, is read by its count', async (afterBlock) => {
    const scpi = await session(await servedScpi(echo(afterBlock), { protocol }));
    // The last fills one piece of the transport exactly.
    for (const count of [0, 1, 70_000, 2 ** 20 - 10 - afterBlock.length]) {
      expect((await scpi.block(`FEED? ${count}`, NEVER)).equals(Buffer.alloc(count, '\n'))).toBe(true);
      expect(await scpi.query('ECHO? next', NEVER)).toBe('next');
    }
  });

  test('a message longer than the instrument’s buffer arrives whole, and ends once', async () => {
    const scpi = await session(await servedScpi(echo(), { protocol }));
    for (const length of [1500, 2 ** 14 - 13, 50_000]) {
      const bytes = Buffer.from(Array.from({ length }, (_, index) => index % 251));
      await scpi.sendBlock('KEEP ', bytes, NEVER);
      expect((await scpi.block('KEEP?', NEVER)).equals(bytes)).toBe(true);
    }
  });

  test('a late reply is an error, and is never taken for the next one', async () => {
    const { promise: released, resolve: release } = Promise.withResolvers();
    const meddle = (command, reply) => (command.includes('late') ? released.then(() => reply) : reply);
    const scpi = await session(await servedScpi(echo(), { protocol, meddle }));
    await expect(scpi.query('ECHO? late', NEVER, 30)).rejects.toThrow(/did not answer within/);
    release();
    expect(await scpi.query('ECHO? fresh', NEVER)).toBe('fresh');
  });

  test('silence is a time-out, not an empty answer, and a refused command is named', async () => {
    const scpi = await session(await servedScpi(echo(), { protocol }));
    await expect(scpi.query('UNKNOWN?', NEVER, 30)).rejects.toThrow(/did not answer within/);
    await expect(scpi.checkErrors(NEVER)).rejects.toThrow('-113,"Undefined header;UNKNOWN?"');
    await scpi.checkErrors(NEVER);
  });

  test('a dropped link and a short block are errors, after which it connects again', async () => {
    function meddle(command, reply) {
      if (command.includes('drop')) throw new Error('cut');
      return command.startsWith('FEED') ? reply.subarray(0, 110) : reply;
    }
    const scpi = await session(await servedScpi(echo(), { protocol, meddle }), protocol === 'socket' ? 0.5 : 5);
    await expect(scpi.query('ECHO? drop', NEVER)).rejects.toThrow(/link to .* was lost/);
    await expect(scpi.block('FEED? 500', NEVER)).rejects.toThrow(/ends after 100 of 500 bytes/);
    expect(await scpi.query('ECHO? back', NEVER)).toBe('back');
  });

  test('a wait can be cancelled', async () => {
    const cancelling = new AbortController();
    const meddle = (command, reply) =>
      command.includes('never') ? new Promise(() => cancelling.abort(new CancelledError())) : reply;
    const scpi = await session(await servedScpi(echo(), { protocol, meddle }), 60);
    await expect(scpi.query('ECHO? never', cancelling.signal)).rejects.toThrow(CancelledError);
    expect(await scpi.query('ECHO? next', NEVER)).toBe('next');
  });
});

test('another instrument at the same address is not taken for the first', async () => {
  let swapped = false;
  const server = await servedScpi(echo(), {
    meddle: (_, reply) => (swapped ? Buffer.from('Other,Model,1,1\n') : reply),
  });
  const scpi = await session(server);
  swapped = true;
  server.dropLinks();
  await vi.waitFor(() => expect(scpi.query('ECHO? 1', NEVER)).rejects.toThrow(/Another instrument now answers/));
});

describe('VXI-11', () => {
  test('a reply to an earlier call is passed over', async () => {
    const { port } = await served(async (stream) => {
      const id = (await readRecord(stream, FOR_EVER)).word();
      await stream.write([...recordOf([id + 7, 1, 0, 0, 0, 0, 111]), ...recordOf([id, 1, 0, 0, 0, 0, 222])], FOR_EVER);
    });
    const stream = await openSocket('127.0.0.1', port, WAIT);
    expect((await remoteProgram(stream, 1, 1)(1, [], WAIT)).word()).toBe(222);
  });

  test('the socket outwaits the instrument’s own time-out, so that its reason gets through', async () => {
    const server = await served(async (stream) => {
      for (;;) {
        const [id, , , , , procedure, , , , , , ioTimeoutMs] = (await readRecord(stream, FOR_EVER)).words(12);
        if (procedure === 11) await sleep(ioTimeoutMs + 50);
        await stream.write(recordOf([id, 1, 0, 0, 0, 0, procedure === 11 ? 11 : 0, 1, 0, 1024]), FOR_EVER);
      }
    }, 'vxi11');
    await expect(session(server, 0.5)).rejects.toThrow(/locked by another program/);
  });
});

test('a block is the same however it is cut into pieces', async () => {
  const cases = fc.tuple(
    fc.uint8Array({ maxLength: 300 }),
    fc.constantFrom('', '\n', 'C1:WF DAT1,'),
    fc.integer({ min: 1, max: 20 }),
    fc.boolean(),
  );
  await fc.assert(
    fc.asyncProperty(cases, async ([bytes, prefix, size, indefinite]) => {
      const block = indefinite ? Buffer.concat([Buffer.from('#0'), bytes]) : blockOf(bytes);
      let rest = Buffer.concat([Buffer.from(prefix), block, Buffer.from('\n')]);
      async function read() {
        const data = rest.subarray(0, size);
        rest = rest.subarray(size);
        return { data, end: rest.length === 0 };
      }
      expect([...(await readBlock({ name: 'it', marksEnd: true, read }, WAIT))]).toEqual([...bytes]);
    }),
  );
});

test.each([
  ['#9999999999', /At most 400000000/],
  ['+0\n', /"\+0" in place of a block/],
  ['#2x1abc', /in place of a block/],
])('%j is no block', async (text, message) => {
  const transport = { name: 'it', marksEnd: false, read: async () => ({ data: Buffer.from(text), end: false }) };
  await expect(readBlock(transport, WAIT)).rejects.toThrow(message);
});

test('only a plain finite number is a value', () => {
  expect(['+1.5E-03', '-.5', '2.00E+00V', '1e9Sa/s'].map((text) => numberFrom(text, 'it'))).toEqual([
    1.5e-3, -0.5, 2, 1e9,
  ]);
  for (const text of ['', '1,5', 'NaN', '5mV', '0x10']) expect(() => numberFrom(text, 'it')).toThrow(/not a number/);
  for (const text of ['+9.90000000E+37', '-9.9E37', '9.91E37'])
    expect(() => numberFrom(text, 'it')).toThrow(/overload/);
});

test('a serial port carries text and blocks', async (context) => {
  needProgram(context, 'socat');
  const { port } = await servedScpi(echo());
  const path = join(scratchFolder(), 'tty');
  const bridge = spawn('socat', ['PTY,link=tty,rawer', `TCP:127.0.0.1:${port}`], { cwd: join(path, '..') });
  onTestFinished(() => bridge.kill());
  await vi.waitFor(() => expect(existsSync(path)).toBe(true), 10_000);
  const scpi = await session({ address: `ASRL${path}::INSTR` });
  expect(scpi.identity).toMatchObject({ model: 'Echo', simulated: true });
  expect(await scpi.block('FEED? 9000', NEVER)).toHaveLength(9000);
  await expect(session({ address: `ASRL${path}-none::INSTR` })).rejects.toThrow(/serial port .* cannot be opened/);
});

describe('a VISA library', () => {
  const address = 'USB0::0x1234::0x5678::ONE::INSTR';
  function use(path) {
    vi.stubEnv('CARDBENCH_VISA_LIBRARY', path);
    onTestFinished(() => vi.unstubAllEnvs());
  }

  test('that is missing is named, with what to install', async () => {
    use(join(scratchFolder(), 'libvisa.so'));
    await expect(session({ address })).rejects.toThrow(/need a VISA library.*Install Keysight IO Libraries/);
  });

  test('is called as VPP-4.3.2 declares it', async (context) => {
    needProgram(context, 'cc');
    const library = join(scratchFolder(), 'libvisa.so');
    execFileSync('cc', ['-shared', '-fPIC', '-o', library, join(import.meta.dirname, 'testing', 'visa.c')]);
    use(library);
    const scpi = await session({ address }, 1.25);
    expect(scpi.identity).toMatchObject({ maker: 'Example', model: 'USB' });
    expect(await scpi.query('TIMEOUT?', NEVER)).toBe('1250');
    await expect(scpi.query('OTHER?', NEVER)).rejects.toThrow(/did not answer within/);
    await expect(session({ address: 'GPIB0::9::INSTR' })).rejects.toThrow(/was not found/);
  });
});
