import { type Identity, identityOf } from '../../core/bench/identity.ts';
import type { Positioner } from '../../core/bench/roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { defineDriver, type TrafficLog } from '../driver.ts';
import { confirm } from '../manual/prompts.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import { linkSettings } from '../visa/scpi.ts';
import { MendingLink, openStream, readLine, sameAsBefore, streamAddress, writeText } from '../visa/stream-link.ts';
import { NEVER, type Wait } from '../waiting.ts';
import { machinePoint, type Point, pathBetween, type Travel, travelSettings } from './travel.ts';

const [RESET, HOLD, STATUS] = ['\x18', '!', '?'];
const LONGEST_MOVE_MS = 180_000;
const ARRIVED_MM = 0.05;

/** One link's conversation. A new link resets the board, which must then find its home again. */
class Controller {
  readonly #stream: ByteStream;
  readonly #log?: TrafficLog;
  #homed = false;

  constructor(stream: ByteStream, log?: TrafficLog) {
    this.#stream = stream;
    this.#log = log;
  }

  get isOpen(): boolean {
    return this.#stream.isOpen;
  }

  close(): Promise<void> {
    return this.#stream.close();
  }

  async greet(wait: Wait): Promise<Identity> {
    await writeText(this.#stream, RESET, wait, this.#log);
    let greeting = '';
    while (!greeting.startsWith('Grbl')) greeting = await readLine(this.#stream, wait, this.#log);
    const version = (await this.#order('$I', wait)).find((line) => line.startsWith('[VER:'));
    return identityOf({ model: 'GRBL', firmware: version?.slice(5, -1).replace(/:$/, '') ?? greeting.split(' ')[1] });
  }

  /** Whatever goes wrong, the motion is stopped. */
  async move(travel: Travel, target: (from: Point) => Point, wait: Wait): Promise<void> {
    const moving = { ...wait, timeoutMs: LONGEST_MOVE_MS };
    try {
      if (!this.#homed) await this.#order('$H', moving);
      this.#homed = true;
      const from = await this.#position(wait);
      const to = target(from);
      for (const point of pathBetween(travel, from, to)) {
        const [x, y, z] = point.map((mm) => mm.toFixed(3));
        await this.#order(`G21 G90 G53 G1 X${x} Y${y} Z${z} F${travel.feedMmPerMinute}`, wait);
      }
      // A move is acknowledged when it is queued, a dwell only when all before it has ended.
      await this.#order('G4 P0.01', moving);
      const at = await this.#position(wait);
      if (!at.every((mm, axis) => Math.abs(mm - to[axis]!) <= ARRIVED_MM))
        throw new InstrumentError(`The positioner stopped at ${at.join(', ')} in place of ${to.join(', ')}.`);
    } catch (error) {
      await writeText(this.#stream, HOLD, { ...wait, signal: NEVER }, this.#log).catch(() => undefined);
      throw error;
    }
  }

  async #order(line: string, wait: Wait): Promise<string[]> {
    await writeText(this.#stream, `${line}\n`, wait, this.#log);
    const replies: string[] = [];
    while (replies.at(-1) !== 'ok') replies.push(await this.#reply(line, wait));
    return replies;
  }

  async #reply(to: string, wait: Wait): Promise<string> {
    const reply = await readLine(this.#stream, wait, this.#log);
    if (!/^(error|ALARM)/.test(reply)) return reply;
    throw new InstrumentError(
      `The positioner answers "${to}" with ${reply}.${to === '$H' ? ' It needs homing switches.' : ''}`,
    );
  }

  async #position(wait: Wait): Promise<Point> {
    await writeText(this.#stream, STATUS, wait, this.#log);
    let report = '';
    while (!report.startsWith('<')) report = await this.#reply(STATUS, wait);
    const [x, y, z] = /MPos:([-\d.,]+)/.exec(report)?.[1]?.split(',').map(Number) ?? [];
    if (Number.isFinite(x! + y! + z!)) return [x!, y!, z!];
    throw new InstrumentError('The positioner does not report its machine position. Set $10=1.');
  }
}

export const grblDriver = defineDriver({
  title: 'Positioner, GRBL',
  models: 'Three axes under GRBL 1.1, with homing switches.',
  cannot: 'It cannot follow a tilted field or change a sample, and its positions are commanded, not measured.',
  roles: ['positioner'],
  address: streamAddress('ASRL/dev/ttyUSB0::INSTR'),
  settings: travelSettings.extend({ timeoutSeconds: linkSettings.shape.timeoutSeconds }),
  async open({ address, settings, log, run }, signal) {
    const waiting = (signal: AbortSignal): Wait => ({ timeoutMs: 1000 * settings.timeoutSeconds, signal });
    if (run?.fixture?.fields.some(({ tiltDeg }) => tiltDeg !== 0))
      throw new InstrumentError(
        'This reader has a tilted field, which the probe would hit. Give the positioner to the operator.',
      );
    let identity: Identity | undefined;
    const link = new MendingLink(
      async (signal) => new Controller(await openStream(address, { baudRate: 115_200 }, waiting(signal)), log),
      async (controller, signal) => {
        identity = sameAsBefore(identity, await controller.greet(waiting(signal)));
      },
    );
    const move = (target: (from: Point) => Point, signal: AbortSignal): Promise<void> =>
      link.use(signal, (controller) => controller.move(settings, target, waiting(signal)));
    const device: Positioner = {
      async mount(sample, signal, station = 'on the bench') {
        await move(([x, y, z]) => [x, y, Math.max(z, settings.plateZ + settings.topMm)], signal);
        const detail = 'The positioner moves once you confirm: keep your hands clear.';
        await confirm(run!.operator, { instruction: `Put sample ${sample} ${station}.`, detail }, signal);
      },
      async moveTo(position, signal) {
        const point = machinePoint(settings, position);
        await move(() => point, signal);
      },
    };
    await link.use(signal, async () => undefined);
    return { identity: identity!, players: { positioner: { device } }, close: () => link.close() };
  },
});
