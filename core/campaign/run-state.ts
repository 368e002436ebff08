import type { LiveReading, Prompt } from '../bench/operator.ts';

export interface OpenPrompt extends Prompt {
  id: number;
  /** Why the last answer was refused. */
  problem?: string;
  live?: LiveReading;
}

/** Where a run stands at this moment. Nothing in it is a record. */
export interface RunState {
  campaignId: string;
  status: 'running' | 'paused' | 'finished' | 'aborted' | 'interrupted';
  /** The step in hand, or the next one while paused. */
  stepId?: string;
  /** What the bench is doing. */
  activity?: string;
  prompt?: OpenPrompt;
  /** Why the run paused or stopped by itself. */
  notice?: string;
  stepsDone: number;
  stepsTotal: number;
}

/** What a skip covers: the step in hand, or all that are left of its position, temperature or case. */
export const SKIP_SCOPES = ['step', 'position', 'temperature', 'case'] as const;
export type SkipScope = (typeof SKIP_SCOPES)[number];

export function isActive(state: RunState | undefined): boolean {
  return state?.status === 'running' || state?.status === 'paused';
}
