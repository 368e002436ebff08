import { z } from 'zod';
import type { NetworkAnalyser } from '../../core/bench/card-roles.ts';
import { type Identity, identityOf } from '../../core/bench/identity.ts';
import { InstrumentError } from '../../core/errors.ts';
import { defineDriver } from '../driver.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import { numberFrom } from '../visa/replies.ts';
import { linkSettings } from '../visa/scpi.ts';
import { MendingLink, openStream, sameAsBefore, streamAddress, writeText } from '../visa/stream-link.ts';
import { sweepRecord } from './sweep-record.ts';

const PROMPT = 'ch>';
const LONGEST_REPLY = 1 << 16;
/** The one length that every firmware has. */
const POINTS = 101;
const SEGMENTS = 4;

export const nanoVnaDriver = defineDriver({
  title: 'Network analyser, NanoVNA',
  models: 'NanoVNA, NanoVNA-H and H4.',
  cannot: 'It does not know the V2, and cannot tell whether the NanoVNA has been calibrated.',
  roles: ['networkAnalyser'],
  address: streamAddress('ASRL/dev/ttyACM0::INSTR'),
  settings: z.strictObject({ timeoutSeconds: linkSettings.shape.timeoutSeconds }),
  async open({ address, settings, log }, signal) {
    const timeoutMs = 1000 * settings.timeoutSeconds;
    let identity: Identity | undefined;

    /** The lines between the command's echo and the prompt. What comes before the echo is stale. */
    async function ask(stream: ByteStream, command: string, signal: AbortSignal): Promise<string[]> {
      await writeText(stream, `${command}\r`, { timeoutMs, signal }, log);
      for (let text = ''; text.length < LONGEST_REPLY; ) {
        text += (await stream.readUntil(PROMPT.charCodeAt(2), LONGEST_REPLY, { timeoutMs, signal })).toString('latin1');
        const lines = text.split(/\r?\n/).map((line) => line.trim());
        const echo = lines.findIndex((line) => line.endsWith(command));
        if (echo < 0 || !text.endsWith(PROMPT)) continue;
        log?.('received', text);
        return lines.slice(echo + 1, -1).filter(Boolean);
      }
      throw new InstrumentError(`${stream.name} does not answer like a NanoVNA.`);
    }

    const link = new MendingLink(
      (signal) => openStream(address, { baudRate: 115_200 }, { timeoutMs, signal }),
      async (stream, signal) => {
        const [firmware] = await ask(stream, 'version', signal);
        identity = sameAsBefore(identity, identityOf({ model: 'NanoVNA', firmware }));
      },
    );
    const device: NetworkAnalyser = {
      sweep: (range, signal) =>
        link.use(signal, async (stream) => {
          const numbers = async (command: string): Promise<number[]> =>
            (await ask(stream, command, signal))
              .flatMap((line) => line.split(/\s+/))
              .map((each) => numberFrom(each, command));
          const hzAt = (point: number): number =>
            Math.round(range.startHz + ((range.stopHz - range.startHz) * point) / (SEGMENTS * POINTS - 1));
          const [frequencyHz, pairs]: [number[], number[]] = [[], []];
          for (let first = 0; first < SEGMENTS * POINTS; first += POINTS) {
            // Unlike `sweep`, `scan` returns only when it has measured.
            const [complaint] = await ask(stream, `scan ${hzAt(first)} ${hzAt(first + POINTS - 1)} ${POINTS}`, signal);
            if (complaint)
              throw new InstrumentError(`The NanoVNA answers a scan with "${complaint}". Update its firmware.`);
            frequencyHz.push(...(await numbers('frequencies')));
            pairs.push(...(await numbers('data 0')));
          }
          return sweepRecord(range, frequencyHz, pairs);
        }),
    };
    await link.use(signal, async () => undefined);
    return { identity: identity!, players: { networkAnalyser: { device } }, close: () => link.close() };
  },
});
