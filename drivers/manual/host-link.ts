import type { Operator, Prompt } from '../../core/bench/operator.ts';
import type { HostLink, Transaction } from '../../core/bench/roles.ts';
import { spacedHex } from '../../core/hex.ts';
import { confirm } from './prompts.ts';

const LONGEST_SHOWN = 16;

function transactionPrompt({ commands, link }: Transaction): Prompt {
  const shown = commands.map((hex) =>
    hex.length > 2 * LONGEST_SHOWN ? `any command of ${hex.length / 2} bytes or more` : spacedHex(hex),
  );
  const how = link ? ` as Type ${link.type} at ${link.bitRate} kbit/s` : '';
  return {
    instruction: `Have the reader poll, and talk${how} to each card that it finds.`,
    detail: `It has to send ${shown.join(', then ')}, and go back to polling.`,
  };
}

/** For a reader without the test commands. Asks only when it has to do something other than what it was last told. */
export function promptedHostLink(operator: Operator): HostLink & { forget(): void } {
  let inForce: string | undefined;
  async function instruct(prompt: Prompt, signal: AbortSignal): Promise<void> {
    const wanted = JSON.stringify(prompt);
    if (wanted === inForce) return;
    inForce = undefined;
    await confirm(operator, prompt, signal);
    inForce = wanted;
  }
  return {
    forget() {
      inForce = undefined;
    },
    sendCarrier: (signal) => instruct({ instruction: 'Switch the reader’s field on, unmodulated.' }, signal),
    sendCommands: ({ type, bitRate }, signal) =>
      instruct({ instruction: `Have the reader send Type ${type} commands at ${bitRate} kbit/s.` }, signal),
    prepare: (transaction, signal) => instruct(transactionPrompt(transaction), signal),
    // The reader is polling already, and starts by itself when the card appears.
    async transact() {},
  };
}
