import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { PromptDesk } from '../../main/campaign/prompt-desk.ts';
import { readTrace } from '../../main/worker/trace-tasks.ts';
import { exampleIcs } from '../../testing/campaigns.ts';
import { framesOf } from '../../testing/frames.ts';
import { corpusPath } from '../../testing/outside.ts';
import { scratchFolder } from '../../testing/scratch.ts';
import { performCase } from '../../testing/steps.ts';
import { simulatorOf } from '../sim/simulator.ts';
import { manualPlayers } from './manual-players.ts';
import { promptedReferencePicc } from './reference-picc.ts';

const { signal } = new AbortController();
const first = (_, index) => index === 0;

/** Types the given texts in turn, and imports a file wherever one is asked for. */
function operatorWho(...texts) {
  const prompts = [];
  const ask = async (prompt, accept) => {
    prompts.push(prompt);
    return accept(prompt.input?.kind === 'text' ? { text: texts.shift() } : { file: { name: 'sniffed', path: '' } });
  };
  return { prompts, ask };
}

function byImport(caseId, trace, { keep = first, operator = operatorWho('23') } = {}) {
  return performCase(exampleIcs(), caseId, () => manualPlayers(operator, { trace }), keep);
}

describe('the Reference PICC', () => {
  test('is set up in guided steps, with Table M.4 as a hint, and the adjustments are recorded', async () => {
    const operator = operatorWho('23', '15,2', '6.01', '13,0', '5.2', '0');
    const keep = ({ label, position, temperature }) =>
      label === '15 MHz, 4 A/m' && position.point === 'A1' && temperature.celsius === 23;
    const { verdict, evidence } = await byImport('M.4.2', undefined, { keep, operator });
    const said = operator.prompts.map(({ instruction, detail }) => `${instruction} ${detail}`).join('\n');
    expect(said).toMatch(/to 15 MHz.*\n.*R2 for 6 V.*320 Ω.*\n.*Rmod .* 13.1 mV.*845 Ω/);
    expect(evidence).toMatchObject({
      resonance: { value: 15.2e6, origin: 'typed' },
      setVoltage: { value: 6.01 },
      setModulation: { value: 13e-3 },
    });
    expect(verdict).toBe('not-applicable');
  });

  test.each([
    ['15.29', 'pass'],
    ['15.31', 'inconclusive'],
    ['14.69', 'inconclusive'],
  ])('tuned to %s MHz gives %s', async (megahertz, verdict) => {
    const operator = operatorWho('23', megahertz, '6', '7');
    expect((await byImport('M.4.1', undefined, { operator })).verdict).toBe(verdict);
  });

  test('shows the meter live, and records what it reads on confirmation', async () => {
    let [volts, open] = [5.5, undefined];
    const desk = new PromptDesk((prompt) => (open = prompt));
    const meter = { read: async () => ({ kind: 'reading', origin: 'instrument', value: volts, unit: 'V' }) };
    const adjusted = promptedReferencePicc(desk, meter).adjustLoad({ volts: 6 }, signal);
    await vi.waitUntil(() => open?.live?.value === 5.5);
    volts = 6.02;
    await vi.waitUntil(() => open.live.value === 6.02);
    desk.answer(open.id, {});
    expect(await adjusted).toMatchObject({ value: 6.02, origin: 'instrument' });
    expect(open).toBeUndefined();
  });

  test('ends the prompt when the meter fails', async () => {
    const meter = { read: () => Promise.reject(new Error('Overload')) };
    await expect(
      promptedReferencePicc(new PromptDesk(() => {}), meter).findHeight({ volts: 6 }, signal),
    ).rejects.toThrow('Overload');
  });
});

describe('an imported trace', () => {
  /** What a sniffer would have kept of each scenario on the simulated bench, after some unrelated polling. */
  async function sniffed(caseId, faults, change = (trace) => trace) {
    const { evidence } = await performCase(exampleIcs(), caseId, (device) => simulatorOf(device).open(faults), first);
    const traces = Object.values(evidence).filter(({ kind }) => kind === 'trace');
    return async () => {
      const frames = traces
        .shift()
        .frames.map((frame) => ({ ...frame, start: frame.start + 100, end: frame.end + 100.000001 }));
      return change({ frames: [...framesOf('A', '>52 >52'), ...frames], sniffed: 'approximate', resolution: 1e-5 });
    };
  }

  test.each([
    ['M.5.1.1', 'hasty-command', 'inconclusive'],
    ['M.5.2', 'hasty-requests', 'fail'],
    ['M.5.7', 'ignores-tr2', 'fail'],
    ['M.6.1.2', 'ignores-crc', 'fail'],
    ['M.6.1.4', 'drops-cid', 'fail'],
    ['M.6.3', 'hasty-polling', 'fail'],
    ['M.6.4.1', 'no-retransmission', 'fail'],
    ['M.6.4.2', 'echoes-power-level', 'fail'],
  ])('passes %s, and with %s is %s', async (caseId, fault, verdict) => {
    const sound = await byImport(caseId, await sniffed(caseId, []));
    expect(sound.verdict, sound.reason).toBe('pass');
    expect((await byImport(caseId, await sniffed(caseId, [fault]))).verdict).toBe(verdict);
  });

  const garble = ({ frames, ...trace }) => ({
    ...trace,
    frames: frames.with(-2, { ...frames.at(-2), parityOk: false }),
  });
  test.each([
    ['M.6.1.3', /bit rates/, undefined],
    ['M.5.2', /no usable times/, (trace) => ({ ...trace, sniffed: 'unreliable' })],
    ['M.6.1.4', /damaged, perhaps only in the recording/, garble],
    ['M.6.1.4', /ends too soon/, (trace) => ({ ...trace, frames: trace.frames.slice(0, -2) })],
    ['M.6.3', /could not be decoded/, (trace) => ({ ...trace, doubt: 'some of it could not be decoded' })],
  ])('leaves %s undecided where it holds too little: %s', async (caseId, reason, change) => {
    expect(await byImport(caseId, await sniffed(caseId, [], change))).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(reason),
    });
  });

  test('of another card code or rate does not stand in for TR2', async () => {
    const trace = await (await sniffed('M.5.7', []))();
    expect((await byImport('M.5.7', async () => trace)).reason).toMatch(/TR2 code 1.*does not show it/);
  });

  test.each(['M.5.1.2', 'M.5.6', 'M.6.1.1'])('cannot stand in for the emulator in %s', async (caseId) => {
    expect((await byImport(caseId)).verdict).toBe('blocked');
  });

  test('is asked for with the card’s table', async () => {
    const operator = operatorWho('23');
    await byImport('M.6.1.4', await sniffed('M.6.1.4', []), { operator });
    expect(operator.prompts.at(-1).detail).toContain(
      'ANTICOLLISION → UID [3A 5C 96 E1 11]; SELECT → SAK [20]; RATS → ATS',
    );
  });

  test.for([
    ['M.5.1.1', 'recordings/test_NFC-A_106kbps_212kbps_001.wav', 'pass'],
    // It starts after the activation.
    ['M.5.1.1', 'recordings/test_NFC-A_212kbps_001.wav', 'inconclusive'],
    ['M.5.1.1', 'traces/hf_14a_reader_7b_rats.trace', 'pass'],
    // This reader polls every 7040/fc, which is too close to 7000/fc for a sniffer to tell.
    ['M.5.2', 'traces/hf_14a_reader_7b_rats.trace', 'inconclusive'],
    ['M.5.2', 'traces/hf_14a_reader_4b.trace', 'inconclusive'],
    ['M.6.1.4', 'traces/hf_14a_reader_7b_rats.trace', 'inconclusive'],
  ])('of a real reader: %s by %s is %s', async ([caseId, file, verdict], context) => {
    const path = corpusPath(context, file);
    const outcome = await byImport(caseId, () => readTrace({ path }));
    expect(outcome.verdict, outcome.reason).toBe(verdict);
  });

  test('is refused where the file holds no frame', async () => {
    const path = join(scratchFolder(), 'flat.csv');
    writeFileSync(path, Array.from({ length: 3000 }, (_, index) => `${index}e-8,1`).join('\n'));
    await expect(readTrace({ path })).rejects.toMatchObject({ name: 'InputError' });
  });
});
