import { Button, Text, Title } from '@mantine/core';
import { IconWaveSine } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { ORIGIN_WORDS, type StoredEvidence } from '../../core/evidence.ts';
import { inWords } from '../../core/naming.ts';
import { counted, formatValue } from '../../core/units.ts';
import { Facts } from '../parts/facts.tsx';
import { hrefOf } from '../shell/route.ts';

interface Props {
  evidence: Record<string, StoredEvidence>;
}

function summaryOf(item: StoredEvidence): string {
  switch (item.kind) {
    case 'reading':
      return formatValue(item.value, item.unit);
    case 'observation':
      return item.text;
    case 'data':
      return `${counted(item.hex.length / 2, 'byte')}${item.confidential ? ', confidential' : ''}`;
    case 'attachment':
      return counted(item.bytes, 'byte');
    case 'sweep':
      return `S11 at ${counted(item.frequencyHz.length, 'point')}`;
    case 'trace':
    case 'contact-trace':
      return counted(item.frames.length, 'frame');
    case 'capture':
      return `${counted(item.samples, 'sample')}, ${formatValue(item.sampleInterval, 's')} apart`;
  }
}

export function CaptureLinks({ evidence }: Props): ReactNode {
  const captures = Object.entries(evidence).flatMap(([name, item]) =>
    item.kind === 'capture' ? { name, ...item } : [],
  );
  return captures.map(({ name, sha256 }) => (
    <Button
      key={name}
      component="a"
      href={hrefOf('capture', sha256)}
      size="xs"
      leftSection={<IconWaveSine size={14} />}
    >
      {captures.length > 1 ? inWords(name) : 'Open the capture'}
    </Button>
  ));
}

export function EvidenceList({ evidence }: Props): ReactNode {
  // Traces have a view of their own.
  const items = Object.entries(evidence).filter(([, { kind }]) => !kind.endsWith('trace'));
  if (items.length === 0) return null;
  const rows = items.map(([name, item]) => {
    const source = [ORIGIN_WORDS[item.origin], 'fileName' in item && item.fileName].filter(Boolean).join(': ');
    const value = (
      <>
        {summaryOf(item)}{' '}
        <Text span size="xs" c="dimmed">
          {source}
        </Text>
        {'sha256' in item && (
          <Text className="hex" fz={10} c="dimmed">
            SHA-256 {item.sha256}
          </Text>
        )}
      </>
    );
    return [inWords(name), value] as const;
  });
  return (
    <>
      <Title order={3} mt={4}>
        Evidence
      </Title>
      <Facts rows={rows} />
    </>
  );
}
