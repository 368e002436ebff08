import { devicesOf, makeSafe, type Players } from '../../../core/bench/bench.ts';
import type { CaptureRequest, Roles } from '../../../core/bench/roles.ts';
import type { Waveform } from '../../../core/signal/waveform.ts';
import { NEVER } from '../../waiting.ts';

/** A generator that modulates the field takes over what the oscilloscope sees. */
export interface Modulator {
  /** How many bursts it has played, if it waits for a trigger before each. */
  bursts?: number;
  record(request: CaptureRequest): Promise<Waveform>;
}

/** The one simulated bench that all of the served instruments look at. */
export class World {
  players: Players;
  modulator?: Modulator;

  constructor(players: Players) {
    this.players = players;
  }

  get devices(): Roles {
    return devicesOf(this.players);
  }

  async record(request: CaptureRequest): Promise<Waveform> {
    return this.modulator
      ? this.modulator.record(request)
      : (await this.devices.scope.capture(request, NEVER)).waveform;
  }

  makeSafe(): Promise<void> {
    return makeSafe(this.players);
  }
}
