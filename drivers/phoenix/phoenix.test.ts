import { promisify } from 'node:util';
import { SerialPortMock } from 'serialport';
import { expect, onTestFinished, test } from 'vitest';
import { PORT_ABILITIES } from '../../core/bench/contact-roles.ts';
import { toHex } from '../../core/hex.ts';
import { apduLinkOver } from '../../core/iso7816/apdu-link.ts';
import { inOtherConvention } from '../../core/iso7816/character.ts';
import { parseIcs } from '../../main/campaign/create.ts';
import { contactCard } from '../../plans/contact-card/plan.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { performCase } from '../../testing/steps.ts';
import { simulatorOf } from '../sim/simulator.ts';
import { SerialLine } from '../visa/serial.ts';
import { baudRateOf, Phoenix } from './phoenix.ts';
import { phoenixReader } from './phoenix-driver.ts';

let ports = 0;

/** The simulated card behind a mock serial port, wired as in a Phoenix reader. */
async function run(caseId, { faults = [], declarations, settings: given, echo = true, keep } = {}) {
  const ics = exampleIcs('contact-card', declarations);
  const design = contactCard.simulatedDevice(parseIcs(contactCard, ics));
  const { contactTester, positioner } = simulatorOf(design).open(faults);
  const wire = contactTester.device;
  const path = `/mock/${ports++}`;
  SerialPortMock.binding.createPort(path);
  const port = new SerialPortMock({ path, baudRate: 9600, autoOpen: false });
  await promisify(port.open.bind(port))();
  const line = new SerialLine(port);
  onTestFinished(() => line.close());

  const coding = { clocksPerEtu: 372, convention: design.convention, repetition: false };
  const onUart = (bytes) => Buffer.from(design.convention === 'inverse' ? bytes.map(inOtherConvention) : bytes);
  async function relay() {
    const { characters } = await wire.read({ ...coding, count: 999, until: wire.now + 1, gap: 1 });
    if (characters.length > 0) port.port.emitData(onUart(characters.map(({ byte }) => byte)));
  }
  port.port.set = async ({ rts }) => {
    await wire.drive({ event: rts ? 'deactivation' : 'cold reset', notBefore: 0 });
    await relay();
  };
  port.port.write = async (bytes) => {
    if (echo) port.port.emitData(Buffer.from(bytes));
    await wire.write({ ...coding, hex: toHex(onUart(bytes)), notBefore: 0, spacingEtu: 12 });
    await relay();
  };

  const settings = phoenixReader.settings.parse(given ?? {});
  const phoenix = new Phoenix(line, undefined, settings);
  const players = {
    positioner,
    contactTester: { device: phoenix, can: (ability) => phoenixReader.can(ability, settings) },
    cardLink: { device: apduLinkOver(phoenix, { voltageClass: 'A' }) },
  };
  return performCase(ics, caseId, () => players, keep);
}

test.each([
  ['7.3.4', 'no-cwt'],
  ['7.3.6', 'ignores-edc', ({ key }) => key !== 'three'],
  ['7.3.7', 'ignores-sequence'],
  ['7.3.8', 'no-retransmission'],
  ['7.3.9', 'resynch-keeps-numbers'],
  ['7.3.10', 'wrong-ifs-echo'],
  ['7.3.11', 'no-abort'],
])('%s passes the sound card, and fails %s', async (caseId, fault, keep) => {
  const [sound, faulty] = await Promise.all([run(caseId, { keep }), run(caseId, { faults: [fault], keep })]);
  expect(sound).toMatchObject({ verdict: 'pass', reason: expect.stringMatching(/does not time characters/) });
  expect(faulty.verdict).toBe('fail');
});

test('reads the ATR and exchanges APDUs in the inverse convention, once it is set to that', async () => {
  const options = { declarations: { convention: 'inverse' }, keep: ({ key }) => key === 'content' };
  expect(await run('7.1.1', { ...options, settings: { convention: 'inverse' } })).toMatchObject({
    verdict: 'pass',
    reason: expect.stringMatching(/^The ATR is 3F/),
  });
  expect(await run('7.1.1', options)).toMatchObject({
    verdict: 'error',
    reason: expect.stringMatching(/other convention/),
  });
});

test('what it cannot do blocks a case, and its own faults are errors', async () => {
  expect((await run('7.3.5')).reason).toContain(PORT_ABILITIES.timing);
  expect(await run('7.3.8', { echo: false, declarations: { protocols: [1] } })).toMatchObject({
    verdict: 'error',
    reason: expect.stringMatching(/does not echo/),
  });
  expect((await run('7.3.8', { declarations: { voltageClasses: ['B'] } })).reason).toMatch(/supplies class A/);
  expect([baudRateOf(3.579545), baudRateOf(6)]).toEqual([9600, 16_129]);
});
