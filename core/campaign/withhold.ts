// Keys and personal data stay in the store. A report gets these copies, unless the lab asks for more.
import type { StoredEvidence } from '../evidence.ts';
import { blockKindOf } from '../iso14443/block.ts';
import type { Frame } from '../iso14443/frame.ts';
import { WITHHELD } from '../plan/form.ts';
import type { Attempt, Campaign } from './campaign.ts';

/** A PCB, a CID, a status word and the CRC. */
const HARMLESS_BYTES = 6;

function withoutContent(frame: Frame): Frame {
  const pcb = frame.hex.slice(0, 2);
  const carriesData = blockKindOf(Number.parseInt(pcb, 16)) === 'I-block' && frame.hex.length > 2 * HARMLESS_BYTES;
  return carriesData ? { ...frame, hex: pcb, damage: 'its content is withheld' } : frame;
}

function withheld(item: StoredEvidence): StoredEvidence {
  if (!('confidential' in item && item.confidential)) return item;
  if (item.kind === 'trace') return { ...item, frames: item.frames.map(withoutContent) };
  return { kind: 'observation', origin: item.origin, text: WITHHELD };
}

export function withoutSecrets(
  campaign: Campaign,
  attempts: readonly Attempt[],
): { campaign: Campaign; attempts: Attempt[] } {
  const { ics, outline } = campaign;
  return {
    campaign: { ...campaign, ics: { ...ics, declarations: outline.publicDeclarations } },
    attempts: attempts.map((attempt) => ({
      ...attempt,
      evidence: Object.fromEntries(Object.entries(attempt.evidence).map(([name, item]) => [name, withheld(item)])),
    })),
  };
}
