import type { Fixture } from '../fixture/fixture.ts';
import type { BitRate } from '../iso14443/constants.ts';

export interface ContactlessReaderDesign {
  kind: 'contactless-reader';
  fixture: Fixture;
  bitRates: readonly BitRate[];
}

/** What a plan tells the simulator: how the product is built, never how it will be judged. */
export type SimulatedDevice = ContactlessReaderDesign;
