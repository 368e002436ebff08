// The host link, for a reader that knows the test management commands.
import type { HostLink, Link } from '../bench/roles.ts';
import { InstrumentError } from '../errors.ts';
import { spacedHex, toHex } from '../hex.ts';
import { formatValue } from '../units.ts';
import { AS_PRINTED, encodeTestCommand, type RateLayout, type TestCommand } from './commands.ts';
import { explainStatus, STATUS, WRONG_LE } from './status.ts';

/** Sends one APDU to the reader and returns its response, both hexadecimal. One for the card waits for a card. */
export type ApduChannel = (command: string, signal: AbortSignal) => Promise<string>;

export interface TestCommandLink extends HostLink {
  /** Returns the response's data, or undefined if the card failed the reader. Throws if the reader refuses. */
  run(command: TestCommand, signal: AbortSignal): Promise<string | undefined>;
  fieldOff(signal: AbortSignal): Promise<void>;
}

export interface TestCommandOptions {
  layout?: RateLayout;
  /** A test command sends one frame. With this, `sendCommands` goes on sending until the next call. */
  repeatMs?: number;
  /** How long the reader may take over one command. The default outlasts several of the longest frame waiting times. */
  timeoutMs?: number;
}

/** The reader gave up on the card. That is for the trace to show and for the judge to weigh, not a fault of the bench. */
const CARD_FAILED: readonly string[] = [STATUS.timeOut, STATUS.internalError];
const REQUEST_TRIES = 3;
const FSDI_256 = 8;

function sampleFrame({ type, bitRate }: Link): TestCommand {
  if (type === 'B') return { name: 'transmit', type, bitRate, data: '050000' };
  return { name: 'pattern', type, rates: { pcd: bitRate, picc: bitRate }, lastByteBits: 7, data: '26' };
}

function activation({ type, bitRate }: Link): [request: TestCommand, ...rest: TestCommand[]] {
  const rates = { pcd: bitRate, picc: bitRate };
  if (type === 'B')
    return [
      { name: 'REQB', slotCode: 0 },
      { name: 'ATTRIB', rates, cid: 0 },
    ];
  const pps: TestCommand[] = bitRate === 106 ? [] : [{ name: 'PPS', rates }];
  return [{ name: 'select card' }, { name: 'RATS', fsdi: FSDI_256, cid: 0 }, ...pps];
}

function withTimeout(channel: ApduChannel, timeoutMs: number): ApduChannel {
  return async (command, signal) => {
    signal.throwIfAborted();
    const { promise: late, reject } = Promise.withResolvers<never>();
    const giveUp = (): void =>
      reject(new InstrumentError(`The reader did not answer its host within ${formatValue(timeoutMs / 1000, 's')}.`));
    const timer = setTimeout(giveUp, timeoutMs);
    try {
      return await Promise.race([channel(command, signal), late]);
    } finally {
      clearTimeout(timer);
    }
  };
}

export function testCommandLink(openChannel: ApduChannel, options: TestCommandOptions = {}): TestCommandLink {
  const { layout = AS_PRINTED, repeatMs, timeoutMs = 30_000 } = options;
  const channel = withTimeout(openChannel, timeoutMs);
  let timer: ReturnType<typeof setInterval> | undefined;
  /** The repetition in flight. One that fails ends them, and the next command meets the same trouble. */
  let repeating: Promise<unknown> | undefined;

  async function send(command: TestCommand, signal: AbortSignal, le?: number): Promise<string | undefined> {
    const apdu = toHex(encodeTestCommand(command, layout, le));
    const response = await channel(apdu, signal);
    const status = response.slice(-4);
    if (status === STATUS.success) return response.slice(0, -4);
    if (CARD_FAILED.includes(status)) return undefined;
    if (status.startsWith(WRONG_LE) && !le) return send(command, signal, Number.parseInt(status.slice(2), 16) || 256);
    const answer = status ? `${status} (${explainStatus(status)})` : 'nothing';
    throw new InstrumentError(`The reader answered the test command ${spacedHex(apdu.slice(0, 8))} with ${answer}.`);
  }

  async function stopRepeating(): Promise<void> {
    clearInterval(timer);
    await repeating;
  }

  async function run(command: TestCommand, signal: AbortSignal): Promise<string | undefined> {
    await stopRepeating();
    return send(command, signal);
  }

  async function switchField(on: boolean, signal: AbortSignal): Promise<void> {
    if ((await run({ name: 'field', on }, signal)) === undefined) {
      throw new InstrumentError(`The reader could not switch its field ${on ? 'on' : 'off'}.`);
    }
  }

  async function transactOver(link: Link, commands: readonly string[], signal: AbortSignal): Promise<void> {
    const [request, ...rest] = activation(link);
    for (let tries = 1; (await run(request, signal)) === undefined; tries++) if (tries === REQUEST_TRIES) return;
    for (const command of [...rest, ...commands.map((data): TestCommand => ({ name: 'apdu', data }))]) {
      if ((await run(command, signal)) === undefined) return;
    }
  }

  return {
    run,
    fieldOff: (signal) => switchField(false, signal),
    sendCarrier: (signal) => switchField(true, signal),
    async sendCommands(link, signal) {
      await run(sampleFrame(link), signal);
      if (!repeatMs) return;
      timer = setInterval(() => {
        repeating ??= send(sampleFrame(link), signal)
          .catch(() => clearInterval(timer))
          .finally(() => {
            repeating = undefined;
          });
      }, repeatMs);
    },
    async prepare(_, signal) {
      await switchField(false, signal);
      await switchField(true, signal);
    },
    async transact({ commands, link }, signal) {
      if (link) return transactOver(link, commands, signal);
      await stopRepeating();
      // A command of any other class goes to the card (M.9.2.4), so the reader's own firmware makes every choice.
      for (const command of commands) if (CARD_FAILED.includes(await channel(command, signal))) return;
    },
  };
}
