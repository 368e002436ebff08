// The instrument's end of each LAN protocol.
import { FOR_EVER } from '../../adapter/wire.ts';
import type { ByteStream } from '../../visa/byte-stream.ts';
import { HISLIP, hislipMessage, readHeader, sizeField } from '../../visa/hislip.ts';
import { type Field, type Fields, PORTMAPPER, readRecord, recordOf } from '../../visa/rpc.ts';
import { VICP, vicpPacket } from '../../visa/vicp.ts';
import { PROCEDURES, VXI11 } from '../../visa/vxi11.ts';
import type { Conversation } from './listener.ts';

/** Takes one whole message, and returns the reply with its terminator, if there is one. */
export type Responder = (message: Buffer) => Promise<Buffer | undefined>;

const LONGEST_MESSAGE = 64 << 20;
/** Small, as a real instrument's is, so that clients must split what they send. */
const INPUT_BUFFER = 1 << 14;
const OUTPUT_PIECE = 1 << 20;

function bounded(length: number): number {
  if (length > LONGEST_MESSAGE) throw new Error('The message is too long.');
  return length;
}

function* piecesOf(reply: Buffer): Generator<[piece: Buffer, isLast: boolean]> {
  for (let at = 0; at < reply.length; at += OUTPUT_PIECE)
    yield [reply.subarray(at, at + OUTPUT_PIECE), at + OUTPUT_PIECE >= reply.length];
}

/** A line feed inside a block does not end the message. */
async function rawMessage(stream: ByteStream): Promise<Buffer> {
  const line = await stream.readUntil(0x0a, LONGEST_MESSAGE, FOR_EVER);
  const header = /^[^#]*#([1-9])(\d+)/.exec(line.toString('latin1', 0, 200));
  if (!header) return line;
  const digits = Number(header[1]);
  const end = line.indexOf('#') + 2 + digits + bounded(Number(header[2]!.slice(0, digits)));
  return line.length > end ? line : Buffer.concat([line, await stream.read(end + 1 - line.length, FOR_EVER)]);
}

export function rawSocket(respond: Responder): Conversation {
  return async (stream) => {
    for (;;) {
      const reply = await respond(await rawMessage(stream));
      if (reply) await stream.write(reply, FOR_EVER);
    }
  };
}

export function vicp(respond: Responder): Conversation {
  return async (stream) => {
    for (;;) {
      const header = await stream.read(VICP.headerBytes, FOR_EVER);
      const reply = await respond(await stream.read(bounded(header.readUInt32BE(4)), FOR_EVER));
      for (const [piece, isLast] of reply ? piecesOf(reply) : [])
        await stream.write(vicpPacket(VICP.data | (isLast ? VICP.end : 0), header[2]!, piece), FOR_EVER);
    }
  };
}

export function hislip(respond: Responder): Conversation {
  const answers: Record<number, Uint8Array[]> = {
    [HISLIP.initialize]: hislipMessage(HISLIP.initializeResponse, 0, 0x0100_0001),
    [HISLIP.asyncInitialize]: hislipMessage(HISLIP.asyncInitializeResponse, 0, 0),
    [HISLIP.maxSize]: hislipMessage(HISLIP.maxSizeResponse, 0, 0, sizeField(INPUT_BUFFER)),
    [HISLIP.asyncClear]: hislipMessage(HISLIP.asyncClearAcknowledge, 0, 0),
    [HISLIP.clearComplete]: hislipMessage(HISLIP.clearAcknowledge, 0, 0),
  };
  return async (stream) => {
    for (const input: Buffer[] = []; ; ) {
      const { type, parameter, length } = await readHeader(stream, FOR_EVER);
      if (length > INPUT_BUFFER)
        return stream.write(hislipMessage(HISLIP.error, 4, 0, Buffer.from('Too large')), FOR_EVER);
      const payload = await stream.read(length, FOR_EVER);
      if (answers[type]) await stream.write(answers[type], FOR_EVER);
      if (type === HISLIP.data || type === HISLIP.dataEnd) input.push(payload);
      const reply = type === HISLIP.dataEnd ? await respond(Buffer.concat(input.splice(0))) : undefined;
      for (const [piece, isLast] of reply ? piecesOf(reply) : [])
        await stream.write(hislipMessage(isLast ? HISLIP.dataEnd : HISLIP.data, 0, parameter, piece), FOR_EVER);
    }
  };
}

async function serveCalls(
  stream: ByteStream,
  answer: (procedure: number, args: Fields) => Promise<Field[]>,
): Promise<never> {
  for (;;) {
    const call = await readRecord(stream, FOR_EVER);
    const [id, , , , , procedure] = call.words(6);
    // Credentials, then the verifier.
    for (let part = 0; part < 2; part++) {
      call.word();
      call.bytes();
    }
    await stream.write(recordOf([id!, 1, 0, 0, 0, 0, ...(await answer(procedure!, call))]), FOR_EVER);
  }
}

export function portmapper(corePort: number): Conversation {
  return (stream) =>
    serveCalls(stream, async (procedure, args) =>
      procedure === PORTMAPPER.getPort ? [args.word() === VXI11.program ? corePort : 0] : [],
    );
}

export function vxi11(respond: Responder): Conversation {
  return (stream) => {
    const input: Buffer[] = [];
    let output: Buffer | undefined;
    return serveCalls(stream, async (procedure, args) => {
      if (procedure === PROCEDURES.createLink) return [0, 1, 0, INPUT_BUFFER];
      if (procedure === PROCEDURES.write) {
        const [flags, data] = [args.words(4)[3]!, args.bytes()];
        const taken = data.subarray(0, INPUT_BUFFER);
        input.push(taken);
        if (flags & VXI11.endFlag && taken.length === data.length)
          output = await respond(Buffer.concat(input.splice(0)));
        return [0, taken.length];
      }
      if (procedure === PROCEDURES.read) {
        if (!output) return [VXI11.timeout, 0, Buffer.alloc(0)];
        const wanted = args.words(2)[1]!;
        const piece = output.subarray(0, wanted);
        output = output.length > wanted ? output.subarray(wanted) : undefined;
        return [0, (piece.length === wanted ? 1 : 0) | (output ? 0 : VXI11.endReason), piece];
      }
      if (procedure === PROCEDURES.clear) [input.length, output] = [0, undefined];
      return [0];
    });
  };
}
