import type { Content } from 'pdfmake/interfaces.js';
import { facts, heading, note, subheading, table } from '../parts.ts';
import type { Report } from '../report-data.ts';

/** The samples and the ICS, marked as the customer's own data (ISO/IEC 17025, 7.8.2.2). */
export function item({ campaign: { ics, outline } }: Report): Content[] {
  return [
    heading('2  Product and Implementation Conformance Statement'),
    note(
      'The applicant supplied the product data and the declarations. They decide which tests apply, so they can affect the validity of the results.',
    ),
    facts([
      ['Product', ics.product.name],
      ['Version', ics.product.version],
      ['Description', ics.product.description],
    ]),
    table(
      { Sample: 28, 'Received on': 20, Condition: 52 },
      ics.samples.map(({ id, receivedOn, condition }) => [id, receivedOn ?? 'Not stated', condition ?? 'Not stated']),
    ),
    ...outline.declarations.flatMap(({ title, rows }) => [
      subheading(title),
      facts(rows.map(({ label, value }) => [label, value])),
    ]),
  ];
}
