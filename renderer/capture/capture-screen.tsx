import { Button, Progress, Stack } from '@mantine/core';
import { IconFileAlert, IconWaveSine } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import { ChooseFile } from '../parts/choose-file.tsx';
import { FigurePlot } from '../parts/figure-plot.tsx';
import { Empty, Problem } from '../parts/notices.tsx';
import { Columns, Panel } from '../parts/panel.tsx';
import { useDroppedFiles } from '../shell/dropped-files.ts';
import { go, useRoute } from '../shell/route.ts';
import { type CaptureView, close, openFiles, openStored, useCapture } from './capture-store.ts';
import { FramesPanel } from './frames-panel.tsx';
import { Remedies, withoutFlags } from './questions.tsx';
import { ResultsPanel } from './results-panel.tsx';
import { Toolbar } from './toolbar.tsx';
import { WaveformPanel } from './waveform-panel.tsx';

const INVITATION =
  'Drop a file here to see what would fail, and by how much. CSV and binary files of Keysight, Tektronix, LeCroy, ' +
  'Rohde & Schwarz, Rigol, Siglent and PicoScope are read, and so are WAV, Touchstone, Proxmark3 traces and pcap. ' +
  'A card’s contacts are read from sigrok, VCD and Saleae files too. ' +
  'If the oscilloscope saved two files, give both.';

function open(files: File[]): void {
  go('capture');
  void openFiles(files);
}

function cancel(): void {
  go('capture');
  close();
}

function Analysed({ view }: { view: CaptureView }): ReactNode {
  if (view.record && view.report.holds === 'one contact') return <WaveformPanel view={view} record={view.record} />;
  return (
    <>
      {view.record && <WaveformPanel view={view} record={view.record} />}
      <Columns widths="minmax(0, 1fr) minmax(0, 1fr)">
        {view.sweep ? (
          <Panel title="Sweep">
            <div className="grow">
              <FigurePlot figure={view.sweep} />
            </div>
          </Panel>
        ) : (
          <FramesPanel report={view.report} />
        )}
        <ResultsPanel view={view} />
      </Columns>
    </>
  );
}

function Waiting(): ReactNode {
  const { work, problem } = useCapture();
  if (work) {
    return (
      <Empty icon={IconWaveSine} title={`${work.doing}…`}>
        <Progress w={320} value={100 * work.share} aria-label={work.doing} />
        <Button variant="default" onClick={cancel}>
          Cancel
        </Button>
      </Empty>
    );
  }
  if (problem) {
    return (
      <Empty icon={IconFileAlert} title="This cannot be analysed as it is">
        <Stack ta="left" gap="sm">
          <Problem text={withoutFlags(problem)} />
          <Remedies problem={problem} />
        </Stack>
      </Empty>
    );
  }
  return (
    <Empty icon={IconWaveSine} title="Analyse a capture" text={INVITATION}>
      <ChooseFile multiple variant="filled" onFiles={open}>
        Choose a file…
      </ChooseFile>
    </Empty>
  );
}

/** At #/capture for a file, and at #/capture/SHA-256 for a campaign's evidence. */
export function CaptureScreen(): ReactNode {
  const sha256 = useRoute(({ parts }) => parts[1]);
  const name = useCapture((state) => state.name);
  const view = useCapture((state) => (state.work ? undefined : state.view));
  useDroppedFiles('capture', open);
  useEffect(() => {
    if (sha256 && sha256 !== useCapture.getState().stored?.sha256) void openStored(sha256);
  }, [sha256]);
  return (
    <>
      {name !== undefined && <Toolbar onFiles={open} />}
      {view ? (
        <Analysed view={view} />
      ) : (
        <Panel title="Capture" size="grow" untitled>
          <Waiting />
        </Panel>
      )}
    </>
  );
}
