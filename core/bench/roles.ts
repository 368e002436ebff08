// Procedures ask for roles, never for devices. An instrument, the operator or the simulator plays each.
// Every method ends or rejects when its signal aborts.
import type { Capture, Reading } from '../evidence.ts';
import type { Position } from '../fixture/fixture.ts';
import type { BitRate, CardType } from '../iso14443/constants.ts';
import type { Unit } from '../units.ts';

export interface CaptureRequest {
  /** What the record must show, in the operator's words: "a Type A command at 106 kbit/s". */
  subject: string;
  minSampleRateHz: number;
  /** Seconds after the start of the modulation. */
  duration: number;
}

export interface Scope {
  capture(request: CaptureRequest, signal: AbortSignal): Promise<Capture>;
}

export interface Meter {
  read(quantity: { label: string; unit: Unit }, signal: AbortSignal): Promise<Reading>;
}

export interface Chamber {
  /** Returns the temperature once it has settled. */
  reach(target: { celsius: number; toleranceC: number }, signal: AbortSignal): Promise<Reading>;
}

export interface Positioner {
  mount(sample: string, signal: AbortSignal): Promise<void>;
  moveTo(position: Position, signal: AbortSignal): Promise<void>;
}

/** The Reference PICC of ISO/IEC 10373-6, with the test PCD assembly in which it is calibrated. */
export interface ReferencePicc {
  /** Returns the resonance frequency reached. */
  tune(resonanceHz: number, signal: AbortSignal): Promise<Reading>;
  /** Sets R2 for a DC voltage: in the test PCD assembly at a given field, else where it lies. Returns the voltage. */
  adjustLoad(target: { volts: number; assemblyFieldAPerM?: number }, signal: AbortSignal): Promise<Reading>;
}

/** Tells the reader under test what to do. */
export interface HostLink {
  /** Field on, unmodulated. */
  sendCarrier(signal: AbortSignal): Promise<void>;
  /** Field on, sending a command again and again. */
  sendCommands(link: { type: CardType; bitRate: BitRate }, signal: AbortSignal): Promise<void>;
}

export interface Roles {
  scope: Scope;
  meter: Meter;
  chamber: Chamber;
  positioner: Positioner;
  referencePicc: ReferencePicc;
  hostLink: HostLink;
}

export type Role = keyof Roles;

export const ROLE_WORDS: Record<Role, string> = {
  scope: 'Oscilloscope',
  meter: 'Voltmeter',
  chamber: 'Climate chamber',
  positioner: 'Positioner',
  referencePicc: 'Reference PICC',
  hostLink: 'Host link',
};

export const ROLES = Object.keys(ROLE_WORDS) as Role[];
