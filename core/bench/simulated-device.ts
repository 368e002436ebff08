import type { Fixture } from '../fixture/fixture.ts';
import type { ClockStop, Convention, Protocol, VoltageClass } from '../iso7816/parameters.ts';
import type { BitRate, CardType } from '../iso14443/constants.ts';
import type { RateCapability } from '../iso14443/parameters.ts';

export interface ContactlessReaderDesign {
  kind: 'contactless-reader';
  fixture: Fixture;
  bitRates: readonly BitRate[];
  /** A fare gate polls at leisure, for as long as it takes, and knows the extended ATQB. */
  gate?: boolean;
}

export interface PassportDesign {
  kind: 'passport';
  /** Empty for a chip that is read in plain. */
  access: readonly ('bac' | 'pace')[];
  activeAuthentication: boolean;
  mrzBySample: Readonly<Record<string, string | undefined>>;
  /** APDUs of the applicant's that the chip accepts, and one for which it asks for more time. Hexadecimal. */
  ownCommands: readonly string[];
  slowCommand?: string;
}

/** It takes any command. To these, hexadecimal, it gives a long answer or a slow one. */
export interface PlainDesign {
  kind: 'plain';
  longCommand: string;
  slowCommand?: string;
}

export interface ContactlessCardDesign {
  kind: 'contactless-card';
  types: readonly CardType[];
  rates: RateCapability;
  /** It draws its UID or PUPI afresh each time that it gets power. */
  randomIdentifier: boolean;
  resonanceHz: number;
  application: PassportDesign | PlainDesign;
}

/** A device that is a reader at times and a card at others. */
export interface PxdDesign {
  kind: 'pxd';
  reader: ContactlessReaderDesign;
  card: ContactlessCardDesign;
}

export interface ContactCardDesign {
  kind: 'contact-card';
  /** Both ascend. */
  classes: VoltageClass[];
  protocols: Protocol[];
  convention: Convention;
  clockStop: ClockStop;
  programming?: { volts: number; amperes: number };
  /** What its application knows. Hexadecimal. */
  commands: readonly { command: string; status: string }[];
}

export interface ContactReaderDesign {
  kind: 'contact-reader';
  classes: VoltageClass[];
  protocols: Protocol[];
  /** The values of TA1 that it takes up. */
  rates: readonly number[];
  clockStop: boolean;
  vpp: boolean;
}

/** What a plan tells the simulator: how the product is built, never how it will be judged. */
export type SimulatedDevice =
  ContactlessReaderDesign | ContactlessCardDesign | PxdDesign | ContactCardDesign | ContactReaderDesign;
