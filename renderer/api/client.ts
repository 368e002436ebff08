import { create } from 'zustand';
import { errorFrom } from '../../core/errors.ts';
import type { InputOf, MethodName, OutputOf, WorkbenchEvent } from '../../main/api/contract.ts';
import { socketTransport } from './socket.ts';

export const useConnection = create<{ lost: boolean }>(() => ({ lost: false }));

const transport = window.cardbench ?? socketTransport(() => useConnection.setState({ lost: true }));

export async function call<Name extends MethodName>(method: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  const reply = await transport.send({ method, input });
  if ('error' in reply) throw errorFrom(reply.error);
  return (reply.output ?? undefined) as OutputOf<Name>;
}

type EventOf<Type> = Extract<WorkbenchEvent, { type: Type }>;

const listeners = new Set<(event: WorkbenchEvent) => void>();
transport.subscribe((event) => {
  for (const listener of listeners) listener(event);
});

/** Returns the function that ends the subscription. */
export function onEvent<Type extends WorkbenchEvent['type']>(
  type: Type,
  handle: (event: EventOf<Type>) => void,
): () => void {
  const listener = (event: WorkbenchEvent): void => void (event.type === type && handle(event as EventOf<Type>));
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
