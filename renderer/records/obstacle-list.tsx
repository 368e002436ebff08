import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Obstacle } from '../../core/records/obstacles.ts';
import { Notice } from '../parts/notices.tsx';
import { hrefOf } from '../shell/route.ts';

const LAB_TABS: Partial<Record<Obstacle['topic'], string>> = { lab: 'profile', limit: 'limits' };

export function ObstacleList({ obstacles }: { obstacles: readonly Obstacle[] }): ReactNode {
  if (obstacles.length === 0) return <Notice tone="pass">Nothing stands in the way of an accredited report.</Notice>;
  return (
    <Notice tone="undecided">
      <b>In the way of an accredited report</b>
      <ul aria-label="Obstacles" style={{ margin: 0, paddingLeft: 18, fontSize: 13 }}>
        {obstacles.map(({ topic, text }) => {
          const tab = LAB_TABS[topic];
          return (
            <li key={text}>
              {text}{' '}
              {tab && (
                <Anchor inherit underline="always" href={hrefOf('lab', tab)}>
                  Open the {tab}
                </Anchor>
              )}
            </li>
          );
        })}
      </ul>
    </Notice>
  );
}
