import { z } from 'zod';
import { InstrumentError } from '../../core/errors.ts';
import type { TrafficLog } from '../driver.ts';
import type { ByteStream } from '../visa/byte-stream.ts';
import { NEVER, TimeoutError, type Wait } from '../waiting.ts';
import { lineOf, linesOf, messageIn, type Request } from './wire.ts';

const replySchema = z.object({
  id: z.number(),
  result: z.unknown().optional(),
  error: z.string().optional(),
  /** Still at it: the time-out starts again. */
  busy: z.boolean().optional(),
});

interface Pending {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  timer: NodeJS.Timeout;
}

/** One link to an adapter. Replies bear their request's number, so a late one is dropped and calls may overlap. */
export class Peer {
  readonly #stream: ByteStream;
  readonly #log?: TrafficLog;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #failure?: unknown;

  constructor(stream: ByteStream, log?: TrafficLog) {
    this.#stream = stream;
    this.#log = log;
    this.#listen().catch((error: unknown) => {
      this.#failure = error;
      for (const { reject } of this.#pending.values()) reject(error);
    });
  }

  get isOpen(): boolean {
    return this.#stream.isOpen && !this.#failure;
  }

  async call(request: Request, { timeoutMs, signal }: Wait): Promise<unknown> {
    signal.throwIfAborted();
    if (this.#failure) throw this.#failure;
    const id = ++this.#lastId;
    const { promise, resolve, reject } = Promise.withResolvers();
    const giveUp = (reason: unknown): void => {
      reject(reason);
      this.#send({ method: 'cancel', params: [id] }, timeoutMs).catch(() => undefined);
    };
    const abort = (): void => giveUp(signal.reason);
    const timer = setTimeout(
      () => giveUp(new TimeoutError(`The adapter, asked for ${request.method},`, timeoutMs)),
      timeoutMs,
    );
    signal.addEventListener('abort', abort);
    this.#pending.set(id, { resolve, reject, timer });
    this.#send({ id, ...request }, timeoutMs).catch(reject);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
      this.#pending.delete(id);
    }
  }

  close(): Promise<void> {
    return this.#stream.close();
  }

  async #send(request: Request, timeoutMs: number): Promise<void> {
    const line = lineOf(request);
    this.#log?.('sent', line);
    await this.#stream.write(line, { timeoutMs, signal: NEVER });
  }

  async #listen(): Promise<void> {
    for await (const line of linesOf(this.#stream)) {
      this.#log?.('received', line);
      const { id, result, error, busy } = this.#replyIn(line);
      const pending = this.#pending.get(id);
      if (error !== undefined)
        pending?.reject(new InstrumentError(error.slice(0, 1000) || 'The adapter reports a failure.'));
      else if (busy) pending?.timer.refresh();
      else pending?.resolve(result);
    }
  }

  #replyIn(line: string): z.output<typeof replySchema> {
    try {
      return replySchema.parse(messageIn(line));
    } catch {
      throw new InstrumentError(`The adapter sent a line that is no reply: ${line.slice(0, 80)}`);
    }
  }
}
