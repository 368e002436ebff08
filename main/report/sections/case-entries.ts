import type { Content } from 'pdfmake/interfaces.js';
import type { CaseResult } from '../../../core/campaign/results.ts';
import { ENTRY_TITLES, entryIn } from '../../../core/plan/lab-defined.ts';
import { counted } from '../../../core/units.ts';
import { COLOURS, dateOf, hashText, note, paragraph, subheading, verdictText } from '../parts.ts';

const caption = (text: string): Content => ({ text, color: COLOURS.muted });

/** What the laboratory entered for a lab-defined case. Paragraphs, since a text may run over a page. */
export function caseEntries({ steps }: CaseResult): Content[] {
  return steps.flatMap(({ sample, verdict, standing }) => {
    const entry = entryIn(standing?.evidence);
    if (!standing || !entry) return [];
    return [
      subheading(`Sample ${sample}: entered by ${standing.by ?? 'the laboratory'} on ${dateOf(standing.endedAt)}`),
      ...Object.entries(ENTRY_TITLES).flatMap(([name, title]) => [
        caption(title),
        paragraph(entry[name as keyof typeof ENTRY_TITLES]),
      ]),
      ...entry.attachments.map(({ fileName, bytes, sha256 }) =>
        note(`Kept with the records: ${fileName}, ${counted(bytes, 'byte')}, SHA-256 ${hashText(sha256)}`),
      ),
      caption('The laboratory’s verdict'),
      verdictText(verdict),
    ];
  });
}
