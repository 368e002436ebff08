// A protocol scenario is a table of steps, seen from the tester, whichever end of the line that is.
// It is plain JSON, so that an instrument that must answer within microseconds can be handed all of it beforehand.

export type Value = string | number | boolean;

/** A frame or block, read into the fields that its dialect gives it. */
export interface Message {
  readonly name: string;
  readonly [field: string]: Value | undefined;
}

/** A field of the latest message, of any of these names, that the other end has sent. */
export interface Reference {
  from: readonly string[];
  field: string;
  /** Stands in until there is such a message. */
  otherwise?: Value;
}

/** A message to send. */
export interface Template {
  readonly name: string;
  readonly [field: string]: Value | Reference | undefined;
}

/** Each field that it names must equal the value or one of the list. `null` asks that the field be absent. */
export type Pattern = Readonly<Record<string, Value | readonly Value[] | Reference | null | undefined>>;

export interface Reaction {
  expect: Pattern;
  reply?: Template;
}

export interface SendStep {
  send: Template;
}

export interface ExpectStep extends Reaction {
  /** What may come first, any number of times: polling, a request for more time, the blocks of a chain. */
  meanwhile?: readonly Reaction[];
  /** What else the standard allows here. It ends the scenario early, and conforms. */
  orEnd?: readonly Pattern[];
  /** What else is handed to a script, which deals with it and asks again: a request for time that it must work out. */
  orReturn?: readonly Pattern[];
  /** Seconds for the whole step, where the scenario's time-out does not suit. */
  timeout?: number;
  /** The device is free to act otherwise, but then the scenario shows nothing. Says what it has to do. */
  premise?: string;
  /** Silence conforms too. Only a script can tell which it was. */
  optional?: boolean;
}

export interface SilenceStep {
  /** Seconds. */
  silence: number;
}

export type ScenarioStep = SendStep | ExpectStep | SilenceStep;

export interface Scenario {
  /** Names its trace in the evidence, so never reworded. */
  key: string;
  title: string;
  /** Seconds that a step may take. */
  timeout: number;
  steps: readonly ScenarioStep[];
  /** Set where the table only provokes traffic to be timed: what an imported trace, of any partner, has to show. */
  standIn?: string;
  /** The tester is to report when the device's field was on. */
  watchField?: boolean;
}

/** Yields steps one by one, and is given the message that each `expect` took. */
export type Script<Result = void> = Generator<ScenarioStep, Result, Message | undefined>;

/**
 * For a tester that may take its time, where later steps follow from earlier answers: a random UID, a cryptogram.
 * The script must be pure, since it runs again over the stored trace.
 */
export interface ScriptedScenario extends Omit<Scenario, 'steps'> {
  script(): Script;
}

export type AnyScenario = Scenario | ScriptedScenario;

/** Thrown by a script that finds fault with what a message holds. */
export class Objection extends Error {
  override name = 'Objection';
  /** They complete "expected …, but received …". */
  readonly words: { expected: string; received: string };

  constructor(expected: string, received: string) {
    super(`Expected ${expected}, but received ${received}.`);
    this.words = { expected, received };
  }
}

/** Thrown by a script that cannot go on, through no proven fault of the device. */
export class Impasse extends Error {
  override name = 'Impasse';
}

/** Seconds on the line's own clock, which starts at 0 with the scenario. */
export interface Timed {
  start: number;
  end: number;
}

/** How one protocol, seen from one end, turns what is on the line (`Wire`) into messages, and messages into orders (`Out`). */
export interface Dialect<Wire extends Timed, Out> {
  /** What to call the other end: "reader". */
  peer: string;
  /** A fresh decoder, to be given everything on the line in turn, the tester's own traffic too. */
  decoder(): (wire: Wire) => Message;
  encode(message: Message, previous: Wire | undefined): Out;
  /** Whether the tester sent it. */
  isOwn(wire: Wire): boolean;
  /** Whether the tester sent just what it was told to, and on time. */
  isAsOrdered(order: Out, wire: Wire, previous: Wire | undefined): boolean;
  /** A field in words, such as "block number 1". Undefined if it goes without saying, unless it is `atFault`. */
  describeField(field: string, value: Value | null, atFault: boolean): string | undefined;
}
