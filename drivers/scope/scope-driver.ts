import { z } from 'zod';
import type { Scope } from '../../core/bench/roles.ts';
import { InstrumentError } from '../../core/errors.ts';
import { numberIn } from '../../core/schema.ts';
import { timeAt } from '../../core/signal/waveform.ts';
import { formatValue } from '../../core/units.ts';
import { type Connection, closingOnFailure, defineDriver } from '../driver.ts';
import { linkSettings, Scpi, visaAddress } from '../visa/scpi.ts';
import { keysight } from './keysight.ts';
import { lecroy } from './lecroy.ts';
import { Oscilloscope, type Shot } from './oscilloscope.ts';
import { rigol } from './rigol.ts';
import { rohdeSchwarzRtb, rohdeSchwarzRto } from './rohde-schwarz.ts';
import { siglent, siglentOlder } from './siglent.ts';
import { tektronix } from './tektronix.ts';

const DIALECTS = [keysight, tektronix, rohdeSchwarzRtb, rohdeSchwarzRto, rigol, siglent, siglentOlder, lecroy];
/** Plain carrier before the trigger, from which the unmodulated level is taken. */
export const LEAD_IN = 10e-6;
const GLANCE = { from: -1e-6, to: 1e-6, minSampleRateHz: 100e6, trigger: 'now' } as const;
/** Oscilloscopes drop a few samples at either end. */
const LEAST_SHARE = 0.98;

const channelNumber = z.int().min(1).max(8);
const settings = z.strictObject({
  coilChannel: channelNumber.default(1).meta({ title: 'Channel of the calibration coil' }),
  pickUpChannel: channelNumber
    .optional()
    .meta({ title: 'Channel of the coil on a reader', description: 'If it is another.' }),
  senseChannel: channelNumber.default(2).meta({ title: 'Channel of the sense coils' }),
  trigger: z
    .enum(['panel', 'external', 'channel'])
    .default('panel')
    .meta({
      title: 'Trigger',
      labels: { panel: 'As set on the panel', external: 'Trigger input', channel: 'A channel' },
    }),
  triggerChannel: channelNumber
    .default(4)
    .meta({ title: 'Trigger channel', shownWhen: { field: 'trigger', is: 'channel' } }),
  triggerVolts: numberIn(-10, 10, 'V')
    .default(1)
    .meta({ title: 'Trigger level', description: 'Unless set on the panel.' }),
  ...linkSettings.shape,
});

/** What a card tester that works with this oscilloscope gets. */
export interface ScopeConnection extends Connection {
  oscilloscope: Oscilloscope;
  coilChannel: number;
  senseChannel: number;
  trigger: Shot['trigger'];
  /** Set by a tester whose trigger marks its own frame: when the card's answer begins, at the earliest and the latest. */
  answerDue?: readonly [earliest: number, latest: number];
}

function scopeOn(connection: ScopeConnection, pickUpChannel: number): Scope {
  const { oscilloscope, coilChannel, senseChannel } = connection;
  return {
    async capture({ probe, minSampleRateHz, duration, steady }, signal) {
      const sensing = probe === 'sense-coils';
      const [earliest, latest] = (sensing && connection.answerDue) || [0, 0];
      const [from, to] = [earliest - LEAD_IN, latest + duration];
      const trigger = steady ? 'now' : connection.trigger;
      const channels = [sensing ? senseChannel : probe ? coilChannel : pickUpChannel];
      const [trace] = await oscilloscope.ranged({ channels, from, to, minSampleRateHz, trigger }, signal);
      const { peakVolts: _, ...waveform } = trace!;
      const covered = timeAt(waveform, waveform.samples.length) - waveform.startTime;
      if (covered < LEAST_SHARE * (to - from))
        throw new InstrumentError(
          `The oscilloscope recorded ${formatValue(covered, 's')} of the ${formatValue(to - from, 's')} asked for.`,
        );
      return { kind: 'capture', origin: 'instrument', waveform };
    },
    async glance(signal) {
      return (await oscilloscope.glance({ ...GLANCE, channels: [pickUpChannel] }, signal))[0]!;
    },
  };
}

export const scopeDriver = defineDriver({
  title: 'Oscilloscope',
  models:
    'Keysight InfiniiVision; Tektronix MSO, DPO and MDO; Rohde & Schwarz RTB, RTM, RTA, RTO, RTE and RTP; Rigol; Siglent SDS; LeCroy.',
  cannot: 'It leaves probe factor, coupling and input impedance as they are set on the panel.',
  roles: ['scope'],
  address: visaAddress('TCPIP::192.168.1.20::INSTR'),
  settings,
  async open(opening, signal) {
    const scpi = await Scpi.open(opening, signal);
    return closingOnFailure(scpi, async () => {
      const { coilChannel, senseChannel, trigger, triggerChannel, triggerVolts: volts } = opening.settings;
      const connection: ScopeConnection = {
        identity: scpi.identity,
        players: {},
        close: () => scpi.close(),
        oscilloscope: new Oscilloscope(scpi, scpi.choose(DIALECTS, 'an oscilloscope')),
        coilChannel,
        senseChannel,
        trigger: trigger === 'panel' ? trigger : { source: trigger === 'channel' ? triggerChannel : trigger, volts },
      };
      connection.players.scope = { device: scopeOn(connection, opening.settings.pickUpChannel ?? coilChannel) };
      return connection;
    });
  },
});
