// The roles of a bench for cards with contacts, and for their readers (ISO/IEC 10373-3, 4.6).
import type { Drawing } from '../drawing/drawing.ts';
import type { Capture, ContactTrace, Observation, Origin, Reading } from '../evidence.ts';
import type { Character, ErrorSignal } from '../iso7816/character.ts';
import type { ContactEvent } from '../iso7816/frame.ts';
import type { ClockStop, Convention, VoltageClass } from '../iso7816/parameters.ts';
import type { Unit } from '../units.ts';

export type SignalContact = 'I/O' | 'CLK' | 'RST';

/** The levels that the apparatus drives and the loads that it draws. What is left out is nominal. */
export interface Corner {
  voltageClass: VoltageClass;
  vccVolts?: number;
  /** At reset. */
  clockHz?: number;
  dutyCycle?: number;
  vppVolts?: number;
  /** The emulator's draw on VCC, also while the clock is stopped, and on VPP. */
  iccAmperes?: number;
  iccStoppedAmperes?: number;
  ippAmperes?: number;
  /** The emulator adds these at random, 1000 to 100 000 times a second. */
  spikes?: { amperes: number; seconds: number };
  /** The one contact that is under test. Its currents are positive into the card. */
  signal?: {
    contact: SignalContact;
    highVolts?: number;
    lowVolts?: number;
    edgeSeconds?: number;
    highAmperes?: number;
    lowAmperes?: number;
  };
}

export interface Coding {
  clocksPerEtu: number;
  /** Left out for TS, which tells it. */
  convention?: Convention;
  /** Whether a wrong parity is signalled, and a refused character repeated. */
  repetition: boolean;
}

export interface Sending extends Coding {
  hex: string;
  /** Seconds on the port's clock. */
  notBefore: number;
  /** From one start edge to the next. */
  spacingEtu: number;
  /** CWT, for a port that cannot keep the spacing exactly. */
  mostSpacingEtu?: number;
  /** Shifts every edge after the start edge. */
  skewEtu?: number;
  /** Sends each byte up to so many times with a wrong parity, for as long as it is refused. */
  badParity?: number;
}

export interface Listening extends Coding {
  /** Refused characters do not count. */
  count: number;
  /** The latest start of the first character, and then the longest delay from one to the next. Seconds. */
  until: number;
  gap: number;
  /** Refuses each character so many times, whatever its parity. */
  refusal?: ErrorSignal & { times: number };
}

export interface Driving {
  event: ContactEvent['event'];
  notBefore: number;
  /** For a cold reset in another class than the corner's. */
  voltageClass?: VoltageClass;
  lowClocks?: number;
  clockHz?: number;
  /** How long the clock stops, and in which state. */
  seconds?: number;
  state?: ClockStop;
}

export interface PortOpened {
  origin: Origin;
  /** Seconds to which it times an edge. Left out where its times give no more than the order. */
  resolution?: number;
  /** From a player that cannot be steered: the whole exchange, made by other means. Nothing more is asked of it. */
  recorded?: ContactTrace;
}

/** One end of I/O, character by character. It knows no protocol. Its clock starts at `open`. */
export interface ContactPort {
  /** `subject` says what is to happen, for a person. */
  open(request: { subject: string; corner: Corner }, signal: AbortSignal): Promise<PortOpened>;
  /** Returns the characters as they went. It stops early if the other end breaks in or refuses one six times. */
  write(sending: Sending, signal: AbortSignal): Promise<Character[]>;
  /** Ends early at an event, which only an emulator meets. */
  read(listening: Listening, signal: AbortSignal): Promise<{ characters: Character[]; event?: ContactEvent }>;
  /** Leaves the contacts inactive. */
  close(signal: AbortSignal): Promise<void>;
}

/** The ICC-test-apparatus: it plays the reader. */
export interface ContactTester extends ContactPort {
  drive(driving: Driving, signal: AbortSignal): Promise<ContactEvent>;
}

export const PORT_ABILITIES = {
  steering: 'send any characters, faulty blocks too',
  timing: 'time each edge to 2 clock cycles',
  shaping: 'place each edge to 4 clock cycles',
  errorSignal: 'make and time the error signal',
  corners: 'set levels, loads and clock',
} as const;

/** What the reader under test is to do, after a cold reset and before it deactivates the card. */
export interface HostJob {
  /** APDUs, hexadecimal. */
  commands: readonly string[];
  /** Then a warm reset, and the commands again. */
  warmReset?: boolean;
  /** Seconds without a command after the last, in which it may stop the clock. */
  idle?: number;
}

/** Tells the contact reader under test what to do. */
export interface ContactHost {
  /** Returns once it is under way. A card that fails it is no error: the trace shows that. */
  start(job: HostJob, signal: AbortSignal): Promise<void>;
  /** Returns once it has let go of the card. */
  finish(signal: AbortSignal): Promise<void>;
}

export type Contact = SignalContact | 'VCC' | 'VPP';
/** A contact's voltage against GND, or the current into the card there, in amperes. */
export type Probe = Contact | `${Contact} current`;

export function isProbe(name: string): name is Probe {
  return /^(VCC|VPP|RST|CLK|I\/O)( current)?$/.test(name);
}

export const MOMENTS = {
  activation: 'the activation, from before VCC rises until RST is high',
  'warm reset': 'the warm reset, from before RST falls until it is high again',
  deactivation: 'the deactivation, from before RST falls until VCC is off',
  'card character': 'one character from the card',
  'reader character': 'one character from the reader',
  work: 'a command, at its greatest draw of current',
  'clock stop': 'the time in which the clock is stopped',
  programming: 'the programming state, from before VPP rises until it has fallen',
} as const;

export interface ContactCaptureRequest {
  moment: keyof typeof MOMENTS;
  probes: readonly Probe[];
  minSampleRateHz: number;
  /** Seconds, at least. */
  duration: number;
}

/** An oscilloscope with a channel for each probe, on one time base. */
export interface ContactScope {
  /** Comes before the exchange. */
  arm(requests: readonly ContactCaptureRequest[], signal: AbortSignal): Promise<void>;
  /** Comes after it, once for each request. Returns a capture for each probe, or none if the moment never came. */
  collect(request: ContactCaptureRequest, signal: AbortSignal): Promise<Capture[]>;
}

export interface Inspection {
  what: 'coverage' | 'isolation' | 'resistance' | 'capacitance' | 'profile' | 'tip radius' | 'rolling' | 'insertion';
  /** "C3", "I/O", "C1 and C5" */
  where: string;
  instruction: string;
  detail?: string;
  drawing?: Drawing;
}

export interface Measurand {
  label: string;
  unit: Unit;
  usual: number;
  plausible: readonly [min: number, max: number];
}

/** Microscope, ohmmeter, capacitance meter, profile gauge and three-wheel rig. */
export interface Inspector {
  /** Answers "Yes" or "No". Rolling and insertion are things to do, and end in "Yes". */
  check(inspection: Inspection, signal: AbortSignal): Promise<Observation>;
  measure(inspection: Inspection & Measurand, signal: AbortSignal): Promise<Reading>;
  /** Heights in mm along a line, from its start to its end. */
  profile(
    inspection: Inspection,
    signal: AbortSignal,
  ): Promise<{ origin: Origin; heightsMm: number[]; fileName?: string }>;
}
