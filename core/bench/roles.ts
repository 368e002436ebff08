// Procedures ask for roles, never for devices. An instrument, the operator or the simulator plays each.
// Every method ends or rejects when its signal aborts.
import type { Capture, Reading, Trace } from '../evidence.ts';
import type { Position } from '../fixture/fixture.ts';
import type { BitRate, CardType } from '../iso14443/constants.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Waveform } from '../signal/waveform.ts';
import type { Unit } from '../units.ts';
import type { CardLink, CardTester, EsdSimulator, FieldGenerator, Gauge, NetworkAnalyser } from './card-roles.ts';
import type { ContactHost, ContactPort, ContactScope, ContactTester, Inspector } from './contact-roles.ts';

export interface CaptureRequest {
  /** What the record must show, in the operator's words: "a Type A command at 106 kbit/s". */
  subject: string;
  /** Which coil of the test PCD assembly, on a bench for cards. */
  probe?: 'calibration-coil' | 'sense-coils';
  minSampleRateHz: number;
  /** Seconds after the start of the modulation. */
  duration: number;
  /** Plain carrier, which has nothing to trigger on. */
  steady?: boolean;
}

export interface Scope {
  capture(request: CaptureRequest, signal: AbortSignal): Promise<Capture>;
  /** A few periods of the field as it is now, for the live view. Never evidence. */
  glance?(signal: AbortSignal): Promise<Waveform>;
}

export interface Meter {
  read(quantity: { label: string; unit: Unit }, signal: AbortSignal): Promise<Reading>;
}

export interface Chamber {
  /** Returns the temperature once it has settled. */
  reach(target: { celsius: number; toleranceC: number }, signal: AbortSignal): Promise<Reading>;
}

export interface Positioner {
  mount(sample: string, signal: AbortSignal, station?: string): Promise<void>;
  moveTo(position: Position, signal: AbortSignal): Promise<void>;
}

/** The Reference PICC of ISO/IEC 10373-6, with the test PCD assembly in which it is calibrated. */
export interface ReferencePicc {
  /** Returns the resonance frequency reached. `piccNumber` says which to take, where a plan uses several. */
  tune(resonanceHz: number, signal: AbortSignal, piccNumber?: number): Promise<Reading>;
  /** Sets R2 for a DC voltage: in the test PCD assembly at a given field, else where it lies. Returns the voltage. */
  adjustLoad(
    target: { volts: number; assemblyFieldAPerM?: number; usualOhms?: number },
    signal: AbortSignal,
  ): Promise<Reading>;
  /** Sets Rmod, in the test PCD assembly, for a load modulation amplitude. Returns the amplitude. */
  adjustModulation(
    target: { peakVolts: number; assemblyFieldAPerM: number; usualOhms?: number },
    signal: AbortSignal,
  ): Promise<Reading>;
  /** Takes it to the test PCD assembly, with R2 as it is, and finds the field in which it shows a DC voltage. */
  findField(target: { volts: number }, signal: AbortSignal): Promise<Reading>;
  /** Moves it straight up or down until it shows a DC voltage. It ends on the surface if the field is too weak. */
  findHeight(target: { volts: number }, signal: AbortSignal): Promise<{ voltage: Reading; height: Reading }>;
}

/** Plays a contactless card. It must answer within microseconds, so it is given its whole table beforehand. */
export interface CardEmulator {
  /** Returns once it is in the field and listening. The scenario's clock starts then. */
  arm(scenario: Scenario, signal: AbortSignal): Promise<void>;
  /** Waits for the table to end or for a step to time out. Returns all frames, of both sides. */
  collect(signal: AbortSignal): Promise<Trace>;
}

export const EMULATOR_ABILITIES = {
  exactTiming: 'time its answers to one carrier period',
  collisions: 'send bit collisions',
  lateStart: 'stay silent until a set time',
  watchField: 'report when the reader’s field is on',
} as const;

/** Watches the field of a device that switches it on and off by itself, and does nothing to that device. */
export interface FieldMonitor {
  /** The trace has `field`. With `frames` it must also hold what the device sent. */
  record(request: { seconds: number; frames: boolean }, signal: AbortSignal): Promise<Trace>;
}

export interface Link {
  type: CardType;
  bitRate: BitRate;
}

/** Finding a card, activating it and sending it some commands. */
export interface Transaction {
  /** APDUs, hexadecimal. */
  commands: readonly string[];
  /** Left out where the reader's own choices are under test. */
  link?: Link;
}

/** Tells the reader under test what to do. */
export interface HostLink {
  /** Field on, unmodulated. */
  sendCarrier(signal: AbortSignal): Promise<void>;
  /** Field on, sending a command again and again. */
  sendCommands(link: Link, signal: AbortSignal): Promise<void>;
  /** Has it forget any card and get ready. Comes before the card appears, so it may take its time. */
  prepare(transaction: Transaction, signal: AbortSignal): Promise<void>;
  /** Sets it going. A card that fails it is no error: the trace shows that. */
  transact(transaction: Transaction, signal: AbortSignal): Promise<void>;
}

export interface Roles {
  scope: Scope;
  meter: Meter;
  chamber: Chamber;
  positioner: Positioner;
  referencePicc: ReferencePicc;
  hostLink: HostLink;
  cardEmulator: CardEmulator;
  fieldMonitor: FieldMonitor;
  cardTester: CardTester;
  fieldGenerator: FieldGenerator;
  networkAnalyser: NetworkAnalyser;
  cardLink: CardLink;
  esdSimulator: EsdSimulator;
  gauge: Gauge;
  contactTester: ContactTester;
  contactEmulator: ContactPort;
  contactHost: ContactHost;
  contactScope: ContactScope;
  inspector: Inspector;
}

export type Role = keyof Roles;

export const ROLE_WORDS: Record<Role, string> = {
  scope: 'Oscilloscope',
  meter: 'Voltmeter',
  chamber: 'Climate chamber',
  positioner: 'Positioner',
  referencePicc: 'Reference PICC',
  hostLink: 'Host link',
  cardEmulator: 'Card emulator',
  fieldMonitor: 'Field monitor',
  cardTester: 'Card tester',
  fieldGenerator: 'Field generator',
  networkAnalyser: 'Network analyser',
  cardLink: 'APDU reader',
  esdSimulator: 'ESD simulator',
  gauge: 'Length gauge',
  contactTester: 'Contact card tester',
  contactEmulator: 'Contact card emulator',
  contactHost: 'Contact reader’s host',
  contactScope: 'Oscilloscope on the contacts',
  inspector: 'Inspection of the contacts',
};

export const ROLES = Object.keys(ROLE_WORDS) as Role[];
