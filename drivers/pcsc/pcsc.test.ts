import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { testCommandLink } from '../../core/test-management/host-link.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { planById } from '../../plans/plans.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { needFile, needNamespaces, needPackage, needProgram } from '../../testing/outside.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { performCase } from '../../testing/steps.ts';
import { DRIVERS } from '../drivers.ts';
import { frameTester } from '../frame-tester.ts';
import { simulatorOf } from '../sim/simulator.ts';
import { NEVER } from '../waiting.ts';
import { cardLinkOn } from './card-link.ts';
import { loadPcsc, readerNamed } from './pcsc.ts';
import { Slot } from './slot.ts';
import { testChannel } from './test-commands-driver.ts';
import { objectsIn, TransparentSession } from './transparent-session.ts';

/** A reader whose APDUs and escape commands both go to `answer`, in hexadecimal. */
function slotOn(answer, readers = () => [{ state: 0x20 }], atr = '3B') {
  const exchange = async (bytes) => Buffer.from(await answer(bytes.toString('hex').toUpperCase()), 'hex');
  const card = {
    protocol: 2,
    getStatus: () => ({ atr: Buffer.from(atr, 'hex') }),
    transmit: exchange,
    control: (_, bytes) => exchange(bytes),
    disconnect() {},
  };
  class Context {
    listReaders = () =>
      readers().map(({ state }) => ({ name: 'Reader 0', state, atr: null, connect: async () => card }));
    close() {}
  }
  return new Slot('reader', { library: { Context, SCARD_CTL_CODE: (code) => code }, timeoutMs: 2000 });
}

test('a real pcscd: the passport is read with BAC, and a restart of the service is outlived', async (context) => {
  for (const program of ['pcscd', 'ip']) needProgram(context, program);
  needNamespaces(context);
  needPackage(context, 'smartcard');
  const driver = needFile(context, '/usr/lib/pcsc/drivers/serial/libifdvpcd.so');
  const folder = scratchFolder();
  const { samples, declarations } = exampleIcs('epassport-chip');
  const ics = exampleIcs('epassport-chip', { accessControl: ['bac'], mrzs: declarations.mrzs.slice(0, 1) });
  writeFileSync(join(folder, 'ics.json'), JSON.stringify({ ...ics, samples: samples.slice(0, 1) }));
  const script = [process.execPath, join(import.meta.dirname, 'testing', 'with-pcscd.ts'), folder, driver];
  const { stdout } = await promisify(execFile)('unshare', ['-rnmpf', '--kill-child', ...script], {
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  expect(JSON.parse(stdout)).toEqual({
    withoutService: expect.stringMatching(/service is not running. Install pcscd/),
    inserted: true,
    status: { name: 'Virtual PCD 00 00', cardPresent: true, atr: '3B8180018080' },
    steps: ['pass'],
    // GET CHALLENGE, EXTERNAL AUTHENTICATE and READ BINARY.
    instructions: expect.arrayContaining(['84', '82', 'b0']),
    serviceLost: expect.stringMatching(/service is not running/),
    fetched: `${'AB'.repeat(256)}9000`,
  });
});

test('a card that is taken away is gone, but a reader that fails or is unplugged is an error', async () => {
  let readers = [{ state: 0x20 }];
  const slot = slotOn(
    () => Promise.reject(Object.assign(new Error('Transaction failed'), { code: 0x80100016 })),
    () => readers,
  );
  const link = cardLinkOn(slot, 0);
  async function transmitAfter(change) {
    readers = [{ state: 0x20 }];
    expect((await link.connect(NEVER)).cardPresent).toBe(true);
    readers = change;
    return link.transmit('00B0000001', NEVER);
  }
  await expect(transmitAfter(readers)).rejects.toThrow(/Transaction failed/);
  await expect(transmitAfter([])).rejects.toThrow(/No PC\/SC reader is plugged in/);
  expect(await transmitAfter([{ state: 0x10 }])).toBeUndefined();
  const wait = { timeoutMs: 5, signal: NEVER };
  expect([await slot.waitFor('removed', wait), await slot.waitFor('inserted', wait)]).toEqual([true, false]);
});

test.each([
  ['as it is', 'pass'],
  ['with a wrong TCK', 'fail'],
])('a card with contacts shows its ATR and answers the Test Scenario: %s', async (how, verdict) => {
  const ics = exampleIcs('contact-card');
  const plan = planById(ics.plan);
  const { cardLink, positioner } = simulatorOf(plan.simulatedDevice(parseIcs(plan, ics))).open([]);
  const { atr } = await cardLink.device.connect(NEVER);
  const slot = slotOn(
    (apdu) => cardLink.device.transmit(apdu, NEVER),
    undefined,
    how !== 'as it is' ? `${atr.slice(0, -2)}00` : atr,
  );
  const players = { positioner, cardLink: { device: cardLinkOn(slot, 0) } };
  expect(
    (
      await performCase(
        ics,
        '7.1.1',
        () => players,
        ({ key }) => key === 'content',
      )
    ).verdict,
  ).toBe(verdict);
});

test('without the package it says what to install', () => {
  const missing = () => {
    throw new Error('Cannot find module');
  };
  expect(() => loadPcsc(missing)).toThrow(/needs the package smartcard.*libpcsclite-dev/);
});

test('a reader is found by a part of its name, but never by guessing', () => {
  const readers = ['ACS Dual PICC 0', 'ACS Dual SAM 0', 'ACS Dual PICC 0 B'].map((name) => ({ name }));
  expect(readerNamed(readers, 'sam')).toBe(readers[1]);
  expect(readerNamed(readers, 'ACS Dual PICC 0')).toBe(readers[0]);
  expect(() => readerNamed(readers, 'picc')).toThrow(/More than one/);
  expect(() => readerNamed(readers, 'Omnikey')).toThrow(/No PC\/SC reader is called "Omnikey". There are: "ACS/);
});

test.each(['escape', 'transmit'])('test commands reach the reader by %s, and a refusal is named', async (route) => {
  const heard = [];
  const link = testCommandLink(
    testChannel(
      slotOn((apdu) => (heard.push(apdu) < 3 ? '9000' : '6D00')),
      route,
    ),
  );
  await link.sendCarrier(NEVER);
  await link.transact({ commands: ['00A4000C'] }, NEVER);
  expect(heard.map((apdu) => apdu.slice(0, 2))).toEqual(['FF', '00']);
  await expect(link.fieldOff(NEVER)).rejects.toThrow(/with 6D00/);
});

describe('the transparent session', () => {
  const DONE = 'C003009000';
  const REQA = { direction: 'pcd', type: 'A', bitRate: 106, hex: '26', lastByteBits: 7, delay: 0, listen: 0.01 };

  /** The reader's end of it, in front of the simulated card. */
  function readerBefore({ cardTester, fieldGenerator }) {
    return async (apdu) => {
      const objects = objectsIn(apdu.slice(8, 10) === '00' ? apdu.slice(14, -4) : apdu.slice(10, -2));
      if (objects.has('83')) await fieldGenerator.makeSafe();
      if (!objects.has('95')) return `${DONE}9000`;
      const listen = Buffer.from(objects.get('5F46'), 'hex').readUInt32LE() / 1e6;
      const order = {
        ...REQA,
        hex: objects.get('95'),
        lastByteBits: Number(objects.get('91')) || undefined,
        delay: 0.01,
        listen,
      };
      const [, answer] = (await cardTester.device.exchange([order], NEVER)).frames;
      if (!answer) return 'C0030464019000';
      return `${DONE}920100960200009782${(answer.hex.length / 2).toString(16).padStart(4, '0')}${answer.hex}9000`;
    };
  }

  test.each([
    ['L.6.4.4', [], 'pass'],
    ['L.6.4.4', ['deselects-to-idle'], 'fail'],
    ['L.6.2.2', [], 'blocked'],
  ])('as card tester: %s with %j is %s', async (caseId, faults, verdict) => {
    function open(device) {
      const players = simulatorOf(device).open(faults);
      return {
        ...players,
        cardTester: {
          ...frameTester(new TransparentSession(slotOn(readerBefore(players)), 'escape')),
          can: DRIVERS.pcsc.can,
        },
      };
    }
    expect((await performCase(exampleIcs('epassport-chip'), caseId, open, (_, index) => index === 0)).verdict).toBe(
      verdict,
    );
  });

  test('a reader that lacks it, or fails inside 90 00, is an error and not a silent card', async () => {
    await expect(
      new TransparentSession(
        slotOn(() => '6A81'),
        'escape',
      ).probe(NEVER),
    ).rejects.toThrow(/no transparent session/);
    const session = new TransparentSession(
      slotOn((apdu) => (apdu.startsWith('FFC20001') ? 'C003016A819000' : `${DONE}9000`)),
      'escape',
    );
    await expect(frameTester(session).device.exchange([REQA], NEVER)).rejects.toThrow(/refuses a step .* with 6A81/);
    for (const cut of ['97', '9705AA', '5F', '9782']) expect(() => objectsIn(cut)).toThrow(/cut short/);
  });
});
