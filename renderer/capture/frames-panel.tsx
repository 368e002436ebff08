import { Anchor, Group, Pagination, SegmentedControl, Table, Text } from '@mantine/core';
import { type ReactNode, useMemo, useState } from 'react';
import type { AnalysisReport, ContactReport } from '../../core/analysis/report.ts';
import { spacedHex } from '../../core/hex.ts';
import { END_WORDS, instructionOf } from '../../core/iso7816/wording.ts';
import { counted, formatInstant, formatValue } from '../../core/units.ts';
import { Panel } from '../parts/panel.tsx';
import { ContactFrameContents } from '../trace/contact-trace-view.tsx';
import { SENDERS } from '../trace/time-line.tsx';
import { FrameContents } from '../trace/trace-view.tsx';
import { showAround } from './capture-store.ts';

const ROWS_PER_PAGE = 100;

interface Row {
  key: string;
  start: number;
  end: number;
  sender: string;
  name: string;
  contents(whole: boolean): ReactNode;
}

function frameRows({ frames, undecoded, findings, holds }: AnalysisReport): Row[] {
  const byFrame = Map.groupBy(findings, ({ frame }) => frame);
  const decoded = frames.map(
    (frame, n): Row => ({
      ...frame,
      key: `frame ${n}`,
      sender: SENDERS[frame.direction],
      contents: (whole) => <FrameContents frame={frame} findings={byFrame.get(n) ?? []} whole={whole} />,
    }),
  );
  const others = undecoded.map(
    ({ start, end }, n): Row => ({
      key: `undecoded ${n}`,
      start,
      end,
      sender: '',
      name: 'Not decoded',
      contents: () => (
        <Text size="xs" c="var(--undecided)">
          {formatValue(end - start, 's')} of modulation that makes no whole Type A or B frame
        </Text>
      ),
    }),
  );
  // A sniffer's times need not rise.
  return holds === 'trace' ? decoded : [...decoded, ...others].sort((a, b) => a.start - b.start);
}

function Apdu({ command, response }: { command?: string; response?: string }): ReactNode {
  const line = (arrow: string, hex?: string): ReactNode => (
    <div className="hex">
      {arrow} {hex === undefined ? 'not seen intact' : spacedHex(hex)}
    </div>
  );
  return (
    <>
      {line('→', command)}
      {line('←', response)}
    </>
  );
}

function apduRows({ frames, apdus }: AnalysisReport): Row[] {
  return apdus.map(({ command, response, firstFrame, lastFrame }) => ({
    key: `apdu ${firstFrame}`,
    start: frames[firstFrame]!.start,
    end: frames[lastFrame]!.end,
    sender: 'Both',
    name: counted(lastFrame - firstFrame + 1, 'frame'),
    contents: () => <Apdu command={command} response={response} />,
  }));
}

function contactRows({ frames }: ContactReport): Row[] {
  return frames.map((frame, n) => ({
    ...frame,
    key: `frame ${n}`,
    sender: END_WORDS[frame.from],
    contents: (whole) => <ContactFrameContents frame={frame} whole={whole} />,
  }));
}

function exchangeRows({ exchanges }: ContactReport): Row[] {
  return exchanges.map(({ start, end, command, response }, n) => ({
    key: `apdu ${n}`,
    start,
    end,
    sender: 'Both',
    name: instructionOf(command),
    contents: () => <Apdu command={command} response={response} />,
  }));
}

function rowsOf(report: AnalysisReport, ofApdus: boolean): Row[] {
  if (report.contact) return (ofApdus ? exchangeRows : contactRows)(report.contact);
  return (ofApdus ? apduRows : frameRows)(report);
}

export function FramesPanel({ report }: { report: AnalysisReport }): ReactNode {
  const [listing, setListing] = useState('Frames');
  const [wantedPage, setPage] = useState(1);
  const [chosen, setChosen] = useState<string>();
  const hasApdus = (report.contact?.exchanges ?? report.apdus).length > 0;
  const showsApdus = listing === 'APDUs' && hasApdus;
  const rows = useMemo(() => rowsOf(report, showsApdus), [showsApdus, report]);
  const pages = Math.ceil(rows.length / ROWS_PER_PAGE);
  const page = Math.min(wantedPage, pages);
  const choose = (row: Row): void => {
    setChosen(row.key);
    showAround(row);
  };
  const aside = (
    <Group gap="xs" wrap="nowrap">
      {pages > 1 && (
        <Pagination
          size="xs"
          total={pages}
          value={page}
          onChange={setPage}
          getControlProps={(control) => ({ 'aria-label': `${control} page` })}
        />
      )}
      {hasApdus && <SegmentedControl size="xs" data={['Frames', 'APDUs']} value={listing} onChange={setListing} />}
    </Group>
  );
  return (
    <Panel title="Frames" aside={aside}>
      {rows.length === 0 ? (
        <Text size="sm" c="dimmed">
          No frame was found.
        </Text>
      ) : (
        <Table verticalSpacing={3} horizontalSpacing={6} fz={13}>
          <Table.Thead>
            <Table.Tr>
              {['Start', 'From', showsApdus ? (report.contact ? 'Command' : 'Over') : 'Frame', 'Bytes'].map((title) => (
                <Table.Th key={title}>{title}</Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {rows.slice((page - 1) * ROWS_PER_PAGE, page * ROWS_PER_PAGE).map((row) => (
              <Table.Tr key={row.key} className="choice" aria-current={row.key === chosen} onClick={() => choose(row)}>
                <Table.Td className="nowrap">{formatInstant(row.start)}</Table.Td>
                <Table.Td className="nowrap">{row.sender}</Table.Td>
                <Table.Td className="nowrap">
                  <Anchor component="button" inherit>
                    {row.name}
                  </Anchor>
                </Table.Td>
                <Table.Td w="100%">{row.contents(row.key === chosen)}</Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      )}
    </Panel>
  );
}
