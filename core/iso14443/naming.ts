// Reads each frame in the light of those before it.
import { fromHex } from '../hex.ts';
import { blockKindOf, decodeBlock, explainBlock } from './block.ts';
import type { CardType } from './constants.ts';
import { endsInCrc } from './crc.ts';
import type { Frame, NamedFrame } from './frame.ts';
import { type Recognised, recogniseAnswer, recogniseCommand } from './recognise.ts';
import { SAK_PART_4, SAK_UID_INCOMPLETE } from './type-a.ts';
import { decodeAtqb } from './type-b.ts';

export { type ApduExchange, apdusOf } from './apdus.ts';

/** What the card of one type speaks. It is `open` until the exchange shows it. */
type Language = 'open' | 'blocks' | 'proprietary' | 'enciphered';

interface Context {
  language: Language;
  /** The reader's frame that still awaits its answer. */
  command?: NamedFrame;
}

const REQUESTS = ['REQA', 'WUPA', 'REQB', 'WUPB'];
const ENCIPHERED: Recognised = { name: 'Enciphered', withoutCrc: true };

export function isRequest(frame: NamedFrame): boolean {
  return REQUESTS.includes(frame.name);
}

/** MIFARE Classic: a bare nonce answers AUTH. From then on even CRC and parity are enciphered. */
function isNonce(bytes: Uint8Array, { command, language }: Context): boolean {
  return language !== 'blocks' && bytes.length === 4 && command?.crcOk === true && /^6[01].{6}$/.test(command.hex);
}

function asBlock(bytes: Uint8Array, crcOk: boolean, { language }: Context): Recognised | undefined {
  if (language === 'proprietary' || (language === 'open' && !crcOk)) return undefined;
  const block = decodeBlock(bytes.subarray(0, -2));
  if (block) return { name: block.kind, explanation: explainBlock(block) || undefined };
  const kind = language === 'blocks' ? blockKindOf(bytes[0] ?? 0) : undefined;
  return kind && { name: kind, explanation: 'of the wrong length' };
}

function recognise(frame: Frame, bytes: Uint8Array, crcOk: boolean, context: Context): Recognised {
  const { type, direction } = frame;
  const standard =
    direction === 'pcd' ? recogniseCommand(type, bytes) : recogniseAnswer(type, bytes, context.command?.name);
  if (context.language === 'enciphered') {
    const inClear = standard && (crcOk || (direction === 'pcd' && bytes.length === 1));
    return inClear ? standard : ENCIPHERED;
  }
  if (standard) return standard;
  if (type === 'A' && direction === 'picc' && !crcOk && isNonce(bytes, context)) {
    return { name: 'Nonce', explanation: 'opens an enciphered exchange', withoutCrc: true };
  }
  const block = asBlock(bytes, crcOk, context);
  if (block) return block;
  if (crcOk) return { name: 'Proprietary' };
  // Too short for a CRC: a short frame, a four-bit acknowledgement, or an ATQA whose request was missed.
  if (type === 'A' && bytes.length < 3 && context.language !== 'blocks') {
    return { name: bytes.length === 1 ? 'Proprietary' : 'Unknown', withoutCrc: true };
  }
  return { name: 'Unknown' };
}

function languageAfter(frame: NamedFrame, bytes: Uint8Array, language: Language): Language {
  if (frame.name === 'Nonce') return 'enciphered';
  if (frame.crcOk === false) return language;
  if (isRequest(frame) || frame.name === 'SELECT') return 'open';
  if (frame.name === 'SAK') return bytes[0]! & (SAK_PART_4 | SAK_UID_INCOMPLETE) ? 'open' : 'proprietary';
  if (frame.name === 'ATQB') return (decodeAtqb(bytes.subarray(0, -2))?.protocolType ?? 1) & 1 ? 'open' : 'proprietary';
  if (frame.name === 'Answer to ATTRIB') return language === 'proprietary' ? language : 'blocks';
  return frame.name === 'ATS' || frame.name === 'I-block' ? 'blocks' : language;
}

/**
 * Names and explains the frames of ISO/IEC 14443-3 and -4. Any other frame is `Proprietary` if its CRC holds,
 * `Enciphered` after an authentication that hides it, and else `Unknown`.
 */
export function nameFrames(frames: readonly Frame[]): NamedFrame[] {
  return frames.map(frameNamer());
}

/** The same, for frames that arrive one by one. */
export function frameNamer(): (frame: Frame) => NamedFrame {
  const contexts: Record<CardType, Context> = { A: { language: 'open' }, B: { language: 'open' } };
  return (frame) => {
    const context = contexts[frame.type];
    const bytes = fromHex(frame.hex);
    const crcOk = endsInCrc(frame.type, bytes);
    const { name, explanation, withoutCrc } = recognise(frame, bytes, crcOk, context);
    const named: NamedFrame = { ...frame, name, ...(explanation && { explanation }), crcOk: withoutCrc ? null : crcOk };
    context.language = languageAfter(named, bytes, context.language);
    context.command = frame.direction === 'pcd' ? named : undefined;
    return named;
  };
}
