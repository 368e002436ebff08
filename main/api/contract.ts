// All that the renderer may import from the main process. Types only.
import type { z } from 'zod';
import type { WorkbenchEvent } from '../events.ts';
import type { METHODS, Reply } from './dispatch.ts';

export type { Reply, WorkbenchEvent };

export type MethodName = keyof typeof METHODS;
export type InputOf<Name extends MethodName> = z.input<(typeof METHODS)[Name]['input']>;
export type OutputOf<Name extends MethodName> = Awaited<ReturnType<(typeof METHODS)[Name]['handle']>>;

/** What the preload script and the WebSocket each give the renderer. */
export interface Transport {
  send(request: { method: string; input: unknown }): Promise<Reply>;
  subscribe(listener: (event: WorkbenchEvent) => void): void;
}
