import type { Content } from 'pdfmake/interfaces.js';
import { newestOf } from '../../../core/records/entry.ts';
import { facts, heading, note, PAGE_WIDTH, photo, subheading, table, together } from '../parts.ts';
import type { Report } from '../report-data.ts';

const PHOTOS_ACROSS = 3;

function samples({ campaign: { ics }, entries, images }: Report): Content[] {
  const records = new Map(newestOf(entries, 'sample').map(({ key, value }) => [key, value]));
  const rows = ics.samples.map(({ id, receivedOn, condition }) => [
    id,
    records.get(id)?.receivedOn ?? receivedOn ?? 'Not stated',
    records.get(id)?.condition ?? condition ?? 'Not stated',
  ]);
  const width = PAGE_WIDTH / PHOTOS_ACROSS;
  const cells = [...records].flatMap(([id, { photos }]) =>
    photos.map((hash) => ({ width, stack: [photo(images[hash], [width - 8, 130]), note(`Sample ${id}`)] })),
  );
  const photoRows = [...Map.groupBy(cells, (_, index) => Math.floor(index / PHOTOS_ACROSS)).values()];
  return [
    table({ Sample: 28, 'Received on': 20, Condition: 52 }, rows),
    ...photoRows.map((columns) => together({ columns, margin: [0, 4, 0, 0] })),
  ];
}

/** The samples and the ICS, marked as the customer's own data (ISO/IEC 17025, 7.8.2.2). */
export function item(report: Report): Content[] {
  const { ics, outline } = report.campaign;
  return [
    facts(
      [
        ['Product', ics.product.name],
        ['Version', ics.product.version],
        ['Description', ics.product.description],
      ],
      heading('Product and Implementation Conformance Statement'),
    ),
    note(
      'The applicant supplied the product data and the declarations. They decide which tests apply, so they can affect the validity of the results.',
    ),
    ...samples(report),
    ...outline.declarations.map(({ title, rows }) =>
      facts(
        rows.map(({ label, value }) => [label, value]),
        subheading(title),
      ),
    ),
  ];
}
