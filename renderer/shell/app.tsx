import { Center, Loader, Modal, Text } from '@mantine/core';
import { Component, type ComponentType, lazy, type ReactNode, Suspense } from 'react';
import { messageOf } from '../../core/errors.ts';
import { useConnection } from '../api/client.ts';
import { BenchScreen } from '../bench/bench-screen.tsx';
import { CampaignScreen } from '../campaign/campaign-screen.tsx';
import { CampaignsScreen } from '../campaigns/campaigns-screen.tsx';
import { CompareScreen } from '../compare/compare-screen.tsx';
import { LabScreen } from '../lab/lab-screen.tsx';
import { Problem } from '../parts/notices.tsx';
import { VerifyScreen } from '../verify/verify-screen.tsx';
import { WizardScreen } from '../wizard/wizard-screen.tsx';
import { Header } from './header.tsx';
import { useRoute } from './route.ts';
import { useSession } from './session.ts';
import { SignInScreen } from './sign-in.tsx';

const SCREENS: Record<string, ComponentType> = {
  new: WizardScreen,
  campaign: CampaignScreen,
  capture: lazy(async () => ({ default: (await import('../capture/capture-screen.tsx')).CaptureScreen })),
  bench: BenchScreen,
  verify: VerifyScreen,
  compare: CompareScreen,
  lab: LabScreen,
};

/** A screen that breaks leaves the header, and so a way out. */
class ScreenBoundary extends Component<{ children: ReactNode }, { problem?: string }> {
  override state: { problem?: string } = {};

  static getDerivedStateFromError(error: unknown): { problem: string } {
    return { problem: `This screen could not be shown: ${messageOf(error)}` };
  }

  override render(): ReactNode {
    return this.state.problem ? <Problem text={this.state.problem} /> : this.props.children;
  }
}

export function App(): ReactNode {
  const name = useRoute(({ parts }) => parts[0] ?? '');
  const lost = useConnection((connection) => connection.lost);
  const { known, hasAccounts, person } = useSession();
  const Screen =
    hasAccounts && !person ? SignInScreen : (Object.hasOwn(SCREENS, name) && SCREENS[name]) || CampaignsScreen;
  return (
    <div className="app">
      <Header />
      <main className="screen">
        <ScreenBoundary key={name}>
          <Suspense
            fallback={
              <Center h="100%">
                <Loader />
              </Center>
            }
          >
            {known && <Screen />}
          </Suspense>
        </ScreenBoundary>
      </main>
      <Modal opened={lost} onClose={() => undefined} withCloseButton={false} title="cardbench has closed">
        <Text size="sm">Every result is saved. Start cardbench again, and a campaign goes on at its next step.</Text>
      </Modal>
    </div>
  );
}
