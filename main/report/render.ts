import pdfmake from 'pdfmake';
import type { Attachment, Content, TDocumentDefinitions } from 'pdfmake/interfaces.js';
import { PURPOSE_WORDS } from '../../core/campaign/campaign.ts';
import { resultsOf } from '../../core/campaign/results.ts';
import { BODY_FONT, Fonts } from './fonts.ts';
import { COLOURS } from './parts.ts';
import type { Report, ReportData } from './report-data.ts';
import { ATTACHMENT_NAME } from './results-attachment.ts';
import { caseResults } from './sections/case-results.ts';
import { decisions } from './sections/decisions.ts';
import { frontPage, summary } from './sections/front-page.ts';
import { item } from './sections/item.ts';
import { method } from './sections/method.ts';

function header({ number, results, signer, campaign }: Report): Content {
  const marks = [results.simulated && 'SIMULATED', !signer && 'DRAFT, NOT SIGNED'].filter(Boolean).join('  ·  ');
  return {
    columns: [
      { text: `Test report ${number} · ${PURPOSE_WORDS[campaign.terms.purpose]}`, color: COLOURS.muted },
      { text: marks, bold: true, color: COLOURS.fail, alignment: 'right', fontSize: 10 },
    ],
    margin: [50, 28, 50, 0],
  };
}

function footer({ lab }: Report, page: number, pages: number): Content {
  return {
    columns: [{ text: lab?.name ?? '' }, { text: `Page ${page} of ${pages}`, alignment: 'right', width: 90 }],
    color: COLOURS.muted,
    fontSize: 8,
    margin: [50, 16, 50, 0],
  };
}

function documentOf(report: Report, attachment: Uint8Array, fonts: Fonts): TDocumentDefinitions {
  const end: Content = { text: 'End of report', alignment: 'center', color: COLOURS.muted, margin: [0, 18, 0, 0] };
  // The page furniture is laid out last, so its fonts are looked up here, before the dictionary is handed over.
  fonts.apply([header(report), footer(report, 1, 1)]);
  // PDFKit takes bytes and a media type, which pdfmake's types leave out.
  const results = {
    src: attachment,
    type: 'application/json',
    description: 'The results, in SI units',
  };
  return {
    version: '1.7',
    files: { [ATTACHMENT_NAME]: results as unknown as Attachment },
    info: { title: `Test report ${report.number}`, author: report.lab?.name ?? '', creator: report.software },
    language: 'en-GB',
    pageSize: 'A4',
    pageMargins: [50, 56, 50, 52],
    defaultStyle: { font: BODY_FONT, fontSize: 9, lineHeight: 1.1, color: COLOURS.ink },
    header: () => fonts.apply(header(report)),
    footer: (page, pages) => fonts.apply(footer(report, page, pages)),
    content: fonts.apply([
      ...[frontPage, summary, item, method, decisions, caseResults].flatMap((section) => section(report)),
      end,
    ]),
  };
}

export async function renderReport({
  data,
  attachment,
}: {
  data: ReportData;
  attachment: Uint8Array;
}): Promise<Uint8Array> {
  const report: Report = { ...data, results: resultsOf(data.campaign, data.attempts) };
  const fonts = new Fonts();
  const definition = documentOf(report, attachment, fonts);
  pdfmake.setFonts(fonts.dictionary);
  pdfmake.setUrlAccessPolicy(() => false);
  pdfmake.setLocalAccessPolicy((path) => fonts.isOwnFile(path));
  return pdfmake.createPdf(definition).getBuffer();
}
