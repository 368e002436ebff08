import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { EquipmentRecord } from '../../core/bench/bench-config.ts';

export function Calibration({ calibrationDue }: EquipmentRecord): ReactNode {
  const isOverdue = calibrationDue !== undefined && calibrationDue < new Date().toISOString().slice(0, 10);
  return (
    <Text span inherit className="figures" c={isOverdue ? 'var(--fail)' : calibrationDue ? undefined : 'dimmed'}>
      <span className="nowrap">{calibrationDue ?? 'None'}</span>
      {isOverdue && ', overdue'}
    </Text>
  );
}
