import type { Content } from 'pdfmake/interfaces.js';
import { toneOf } from '../../../core/drawing/fixture-views.ts';
import { performersOf, reviewStateOf } from '../../../core/records/review.ts';
import { counted } from '../../../core/units.ts';
import {
  COLOURS,
  dateOf,
  dateRange,
  facts,
  hashText,
  heading,
  note,
  photo,
  subheading,
  table,
  together,
  verdictText,
} from '../parts.ts';
import type { Report } from '../report-data.ts';

function statement({ results, campaign }: Report): string {
  const applicable = results.cases.filter(({ verdict }) => verdict !== 'not-applicable');
  const passed = applicable.filter(({ verdict }) => verdict === 'pass').length;
  const failed = applicable.filter(({ verdict }) => verdict === 'fail').map(({ id }) => id);
  const open = applicable.length - passed - failed.length;
  const { leftOut } = campaign.outline;
  return [
    `${passed} of ${counted(applicable.length, 'applicable test case')} in this report passed.`,
    failed.length > 0 && `Failed: ${failed.join(', ')}.`,
    open > 0 && `Not decided: ${open}.`,
    leftOut.length > 0 && `The verdict does not cover the plan’s ${counted(leftOut.length, 'other case')}.`,
    results.simulated && 'The results come from a simulation and say nothing about a real product.',
  ]
    .filter(Boolean)
    .join(' ');
}

function verdictBox(report: Report): Content {
  const { verdict } = report.results;
  const isIncomplete = verdict === 'not-run' && report.results.stepsDone > 0;
  const colour = COLOURS[toneOf(verdict)];
  const body = [
    [
      { ...verdictText(verdict), ...(isIncomplete && { text: 'INCOMPLETE' }), fontSize: 18, noWrap: true },
      { text: statement(report), margin: [0, 1, 0, 0] as [number, number, number, number] },
    ],
  ];
  return {
    table: { widths: ['auto', '*'], body },
    layout: {
      hLineWidth: () => 0,
      vLineWidth: (index) => (index === 0 ? 3 : 0),
      vLineColor: () => colour,
      fillColor: () => COLOURS.plate,
      paddingLeft: () => 12,
      paddingRight: () => 12,
      paddingTop: () => 9,
      paddingBottom: () => 9,
    },
    margin: [0, 12, 0, 10],
  };
}

function signature({ signer, issuedAt }: Report): string {
  if (!signer) return 'None. This is a draft.';
  const level = signer.level === 'B-T' ? 'PAdES B-T, with an RFC 3161 time stamp' : 'PAdES B-B';
  const kind = signer.selfSigned ? 'a self-signed certificate' : 'a certificate';
  return `Signed digitally (${level}) by ${signer.name} on ${dateOf(issuedAt)}, with ${kind} of SHA-256 fingerprint ${hashText(signer.certificates[0] ?? '')}`;
}

function letterhead({ lab, images, campaign }: Report): Content {
  const accreditation = campaign.terms.purpose === 'accredited' && lab?.accreditation;
  const stack: Content[] = [
    { text: lab?.name ?? 'Laboratory not stated', fontSize: 14, bold: true, margin: [0, 0, 0, 2] },
    {
      text: [lab?.address, accreditation && `Accreditation: ${accreditation}`].filter(Boolean).join('\n'),
      color: COLOURS.muted,
    },
  ];
  const logo = lab?.logo
    ? [{ width: 150, stack: [{ ...photo(images[lab.logo], [150, 60]), alignment: 'right' as const }] }]
    : [];
  return { columns: [{ stack }, ...logo], columnGap: 16 };
}

function authorisation(report: Report): Content {
  const { details, signer, attempts, entries, audit } = report;
  const { stage, last } = reviewStateOf(entries, attempts.length);
  const approval = stage === 'approved' && last ? `${last.by}, on ${dateOf(last.at)}` : undefined;
  return together(
    subheading('Authorisation'),
    facts([
      ['Tested by', performersOf(attempts).join(', ') || (details.testedBy ?? 'Not stated')],
      ['Reviewed and approved by', approval],
      ['Authorised by', signer ? (approval ? undefined : signer.name) : 'Not authorised'],
      ['Signature', signature(report)],
      ['Audit trail', `Up to entry ${audit.seq}, SHA-256 ${hashText(audit.hash)}`],
    ]),
  );
}

export function frontPage(report: Report): Content[] {
  const { number, issuedAt, lab, details, amends, campaign, attempts } = report;
  const { applicant, product, samples } = campaign.ics;
  return [
    letterhead(report),
    {
      text: amends ? 'Amended test report' : 'Test report',
      fontSize: 26,
      bold: true,
      color: COLOURS.accent,
      margin: [0, 28, 0, 2],
    },
    { text: `${campaign.outline.plan.title}: ${product.name}`, fontSize: 13 },
    verdictBox(report),
    facts([
      ['Report number', number],
      ['Replaces', amends && `${amends.number} of ${dateOf(amends.issuedAt)}`],
      ['Reason for the amendment', amends && (details.amendmentReason ?? 'Not stated')],
      [
        'Standing',
        campaign.terms.purpose === 'accredited'
          ? 'Within the laboratory’s accreditation'
          : 'Pre-compliance: not an accredited report',
      ],
      ['Date of issue', dateOf(issuedAt)],
      ['Applicant', [applicant.name, applicant.address, applicant.contact].filter(Boolean).join('\n')],
      ['Product', [product.name, product.version].filter(Boolean).join('\n')],
      [counted(samples.length, 'sample'), samples.map(({ id }) => id).join(', ')],
      ['Method', campaign.outline.plan.standards.join('\n')],
      ['Dates of testing', dateRange(attempts.map(({ endedAt }) => endedAt))],
      ['Place of testing', details.place ?? (lab ? 'The laboratory, at the address above' : 'Not stated')],
    ]),
    authorisation(report),
    note(
      'The results relate only to the samples tested, as received. This report may be reproduced only in full. ' +
        'The file results.json, attached to this PDF, holds every measurement. Dates are in UTC.',
    ),
  ];
}

/** M.3.7: passed against total for each case and sample, with the dates. */
export function summary({ results }: Report): Content[] {
  const rows = results.cases.map((testCase) => [
    testCase.id,
    testCase.title,
    testCase.notApplicable ??
      testCase.samples.map(({ sample, passed, total }) => `${sample}: ${passed} of ${total}`).join('\n'),
    testCase.notApplicable
      ? '–'
      : dateRange(testCase.steps.flatMap(({ standing }) => (standing?.measurements.length ? standing.endedAt : []))),
    verdictText(testCase.verdict),
  ]);
  const idShare = Math.max(9, ...results.cases.map(({ id }) => id.length * 1.25));
  return [
    heading('Summary of results', 'before'),
    table({ Case: idShare, Title: 36, 'Passed, by sample': 25, Date: 13, Verdict: 17 }, rows),
  ];
}
