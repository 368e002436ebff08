// A simulated instrument's command parser. Headers are written as manuals do: capitals are the short form, # a number.
import { SIMULATED_MARK } from '../../../core/bench/identity.ts';
import { messageOf } from '../../../core/errors.ts';
import { oneAtATime } from '../../waiting.ts';
import type { Responder } from './lan.ts';

export interface Call {
  /** The number in the header: 2 in CHAN2. */
  n: number;
  text: string;
  block?: Buffer;
}

type Reply = string | number | Buffer;
/** What a query's returns is its reply. */
export type Handler = (call: Call) => unknown;

export interface DeviceModel {
  /** "maker,model" */
  name: string;
  /** What is merely stored and given back, with its value at power-on. */
  settings: Readonly<Record<string, string | number>>;
  /** Queries end in "?". One for a setting runs after that has been stored. */
  commands(device: ScpiDevice): Readonly<Record<string, Handler>>;
  /** What follows a block. Makers differ. */
  afterBlock?: string;
}

const [COMMAND_ERROR, OPERATION_COMPLETE] = [0x20, 0x01];
const MOST_ERRORS = 20;

function patternOf(header: string): RegExp {
  const source = header
    .replace(/[*?]/g, '\\$&')
    .replace(/[a-z]+/g, '(?:$&)?')
    .replace('#', '(\\d?)');
  return new RegExp(`^:?${source}$`, 'i');
}

/** Splits at semicolons, but leaves a block alone. */
function unitsOf(message: Buffer): { line: string; block?: Buffer }[] {
  const at = message.indexOf('#');
  if (at < 0)
    return message
      .toString('latin1')
      .split(';')
      .map((line) => ({ line: line.trim() }));
  const start = at + 2 + message[at + 1]! - 0x30;
  const block = message.subarray(start, start + Number(message.toString('latin1', at + 2, start)));
  return [{ line: message.toString('latin1', 0, at), block }];
}

export class ScpiDevice {
  eventStatus = 0;
  readonly errors: string[] = [];
  readonly #model: DeviceModel;
  readonly #values = new Map<string, string>();
  readonly #handlers: [RegExp, Handler][];
  readonly #inTurn = oneAtATime();

  constructor(model: DeviceModel) {
    this.#model = model;
    const own = model.commands(this);
    const stored = Object.keys(model.settings).flatMap((header): [string, Handler][] => [
      [
        header,
        (call) => {
          this.set(header, call.text, call.n);
          return own[header]?.(call);
        },
      ],
      [`${header}?`, own[`${header}?`] ?? (({ n }) => this.get(header, n))],
    ]);
    const all = { ...this.#common(), ...own, ...Object.fromEntries(stored) };
    this.#handlers = Object.entries(all).map(([header, handler]) => [patternOf(header), handler]);
  }

  get(header: string, n = 1): string {
    return this.#values.get(`${header} ${n}`) ?? String(this.#model.settings[header]);
  }

  number(header: string, n = 1): number {
    return Number(this.get(header, n));
  }

  /** Without a pattern: whether it is on. */
  is(header: string, pattern: RegExp = /^(1|ON)$/i, n = 1): boolean {
    return pattern.test(this.get(header, n));
  }

  set(header: string, value: string | number, n = 1): void {
    this.#values.set(`${header} ${n}`, String(value));
  }

  readonly respond: Responder = (message) =>
    this.#inTurn(async () => {
      const replies: Reply[] = [];
      for (const { line, block } of unitsOf(message)) {
        const reply = line ? await this.#carryOut(line, block) : undefined;
        if (reply !== undefined) replies.push(reply);
      }
      const [first] = replies;
      if (Buffer.isBuffer(first)) return Buffer.concat([first, Buffer.from(this.#model.afterBlock ?? '\n')]);
      return first === undefined ? undefined : Buffer.from(`${replies.join(';')}\n`);
    });

  async #carryOut(line: string, block?: Buffer): Promise<Reply | undefined> {
    const [header = '', ...rest] = line.split(/\s+/);
    const [pattern, handler] = this.#handlers.find(([each]) => each.test(header)) ?? [];
    try {
      if (!pattern || !handler) return this.#complain(`-113,"Undefined header;${header.slice(0, 40)}"`);
      const result = await handler({ n: Number(pattern.exec(header)![1] || 1), text: rest.join(' '), block });
      return header.endsWith('?') ? (result as Reply) : undefined;
    } catch (error) {
      return this.#complain(`-200,"Execution error;${messageOf(error)}"`);
    }
  }

  #complain(entry: string): undefined {
    this.eventStatus |= COMMAND_ERROR;
    if (this.errors.length < MOST_ERRORS) this.errors.push(entry);
  }

  #common(): Record<string, Handler> {
    const clear = (): number => {
      const status = this.eventStatus;
      this.eventStatus = 0;
      return status;
    };
    return {
      '*IDN?': () => `${this.#model.name},${SIMULATED_MARK},1.0`,
      '*RST': () => this.#values.clear(),
      '*CLS': () => {
        clear();
        this.errors.length = 0;
      },
      '*ESR?': clear,
      '*OPC?': () => 1,
      '*OPC': () => {
        this.eventStatus |= OPERATION_COMPLETE;
      },
      'SYSTem:ERRor?': () => this.errors.shift() ?? '+0,"No error"',
    };
  }
}

/** Settings that the model takes and that change nothing in it. */
export function accepted(headers: string): Record<string, string> {
  return Object.fromEntries(
    headers
      .trim()
      .split(/\s+/)
      .map((header) => [header, '0']),
  );
}
