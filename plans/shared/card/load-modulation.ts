// ISO/IEC 10373-6, 7.1: the sidebands of the card's answer to a request, on the sense coils.
import { pick } from '../../../core/analysis/quantities.ts';
import { analyseSidebands, SIDEBAND_WINDOWS, type SidebandOptions } from '../../../core/analysis/sidebands.ts';
import { evidenceOf } from '../../../core/evidence.ts';
import type { Procedure } from '../../../core/plan/plan.ts';
import { formatValue } from '../../../core/units.ts';
import { ATQA, ATQB, REQA, REQB } from './activation.ts';
import type { CardProcedure, CardUnderTest } from './card-test.ts';
import { fieldIn } from './field.ts';
import { cardProcedure, orderFor, preceded } from './procedure.ts';
import { FIELD_OFF, type Terminal } from './terminal.ts';

/** An ATQA, or the least TR1 before an ATQB. */
const RECORDED = { A: 190e-6, B: 90e-6 };

/** The step's adjustment must be `levelledTo(fieldAPerM)`: the limit follows the field that it measured. */
export function loadModulation(
  card: CardUnderTest,
  fieldAPerM: number,
  window: SidebandOptions['window'],
): CardProcedure {
  const [request, answer] = card.type === 'A' ? [REQA, ATQA] : [REQB, ATQB];
  const sidebands: Pick<Procedure, 'gather' | 'measure'> = {
    async gather({ cardTester, scope }, signal) {
      await cardTester.keepSending(orderFor({ ...request, fieldOff: FIELD_OFF, after: card.startUp }), signal);
      const record = {
        probe: 'sense-coils',
        minSampleRateHz: SIDEBAND_WINDOWS[window].sampleRateHz,
        duration: RECORDED[card.type],
      } as const;
      return {
        sidebands: await scope.capture({ subject: `the card’s ${answer.name} on the sense coils`, ...record }, signal),
      };
    },
    measure(evidence) {
      const field = fieldIn(evidenceOf(evidence, 'field', 'capture')).value;
      const analysis = analyseSidebands(evidenceOf(evidence, 'sidebands', 'capture').waveform, {
        fieldAPerM: field,
        window,
      });
      return { measurements: pick(analysis, ['picc.lmaUpper', 'picc.lmaLower']), problems: analysis.problems };
    },
  };
  // A record without sidebands may be the oscilloscope's fault. The tester's own trace shows whether the card is silent.
  const runs = [{ title: request.name, script: (terminal: Terminal) => terminal.ask(request, answer) }];
  return preceded(
    sidebands,
    cardProcedure(card, { key: String(fieldAPerM), label: formatValue(fieldAPerM, 'A/m'), runs }),
  );
}
