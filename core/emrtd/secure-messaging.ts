// Doc 9303 part 11, 9.8, for either end.
import { bytesToNumberBE, concatBytes, equalBytes, numberToBytesBE } from '@noble/curves/utils.js';
import { fromHex, toHex } from '../hex.ts';
import type { CommandApdu } from '../iso7816/apdu.ts';
import { type Keys, padded, unpadded } from './ciphers.ts';
import {
  type Channel,
  ChipError,
  encodeResponse,
  OK,
  plainChannel,
  type Response,
  responseOf,
  wellFormed,
} from './conversation.ts';
import { expectTag, MalformedError, readTlvs, type Tlv, tlv, withTag } from './tlv.ts';

const CRYPTOGRAM = 0x87;
/** For an odd INS. It has no padding indicator. */
const TLV_CRYPTOGRAM = 0x85;
const EXPECTED_LENGTH = 0x97;
const STATUS = 0x99;
const CHECKSUM = 0x8e;
export const SECURE_CLASS = 0x0c;
const NOTHING = new Uint8Array();

/** Each call steps the send sequence counter, so commands and responses must pass through in turn. */
export class SecureSession {
  readonly #keys: Keys;
  #counter: bigint;

  constructor(keys: Keys, counter = 0n) {
    this.#keys = keys;
    this.#counter = counter;
  }

  protectCommand({ data, le, ...header }: CommandApdu): CommandApdu {
    const extended = (le ?? 0) > 256;
    const length = le
      ? tlv(EXPECTED_LENGTH, numberToBytesBE(le % (extended ? 65536 : 256), extended ? 2 : 1))
      : NOTHING;
    const outer = { ...header, cla: header.cla | SECURE_CLASS };
    const body = this.#seal(this.#headerOf(outer), header.ins, fromHex(data), length);
    return { ...outer, data: toHex(body), le: extended || body.length > 255 ? 65536 : 256 };
  }

  openCommand(command: CommandApdu): CommandApdu {
    const { data, objects } = this.#open(this.#headerOf(command), fromHex(command.data));
    const length = withTag(objects, EXPECTED_LENGTH)?.value;
    const le = length && (Number(bytesToNumberBE(length)) || 256 ** length.length);
    return { ...command, cla: command.cla & ~SECURE_CLASS, data: toHex(data), le };
  }

  protectResponse({ data, status }: Response, ins: number): Response {
    return { data: this.#seal(NOTHING, ins, data, tlv(STATUS, encodeResponse({ data: NOTHING, status }))), status };
  }

  openResponse(response: Response): Response {
    const { data, objects } = this.#open(NOTHING, response.data);
    return { data, status: responseOf(expectTag(withTag(objects, STATUS), STATUS).value).status };
  }

  #headerOf({ cla, ins, p1, p2 }: Omit<CommandApdu, 'data'>): Uint8Array {
    return padded(Uint8Array.of(cla, ins, p1, p2), this.#keys.suite.blockBytes);
  }

  #step(): { iv?: Uint8Array; macOf(...parts: Uint8Array[]): Uint8Array } {
    const { suite, encryption, mac } = this.#keys;
    this.#counter = BigInt.asUintN(8 * suite.blockBytes, this.#counter + 1n);
    const counter = numberToBytesBE(this.#counter, suite.blockBytes);
    return {
      iv: suite.name === 'AES' ? suite.encrypt(encryption, counter) : undefined,
      macOf: (...parts) => suite.mac(mac, padded(concatBytes(counter, ...parts), suite.blockBytes)),
    };
  }

  #seal(header: Uint8Array, ins: number, data: Uint8Array, trailer: Uint8Array): Uint8Array {
    const { suite, encryption } = this.#keys;
    const { iv, macOf } = this.#step();
    let body = trailer;
    if (data.length > 0) {
      const cryptogram = suite.encrypt(encryption, padded(data, suite.blockBytes), iv);
      body = concatBytes(
        ins & 1 ? tlv(TLV_CRYPTOGRAM, cryptogram) : tlv(CRYPTOGRAM, Uint8Array.of(1), cryptogram),
        trailer,
      );
    }
    return concatBytes(body, tlv(CHECKSUM, macOf(header, body)));
  }

  #open(header: Uint8Array, body: Uint8Array): { data: Uint8Array; objects: Tlv[] } {
    const { suite, encryption } = this.#keys;
    const { iv, macOf } = this.#step();
    const objects = readTlvs(body);
    const checksum = expectTag(objects.pop(), CHECKSUM);
    if (!equalBytes(checksum.value, macOf(header, body.subarray(0, -checksum.raw.length)))) {
      throw new MalformedError('its MAC is wrong');
    }
    const cryptogram = withTag(objects, CRYPTOGRAM)?.value.subarray(1) ?? withTag(objects, TLV_CRYPTOGRAM)?.value;
    if (!cryptogram) return { data: NOTHING, objects };
    if (cryptogram.length === 0 || cryptogram.length % suite.blockBytes !== 0) {
      throw new MalformedError('its cryptogram is not a whole number of blocks');
    }
    return { data: unpadded(suite.decrypt(encryption, cryptogram, iv)), objects };
  }
}

/** The chip gave a bare status word, and with that has left secure messaging. */
export class SessionEndedError extends ChipError {}

export function secureChannel(session: SecureSession): Channel {
  return function* (command) {
    const response = yield* plainChannel(session.protectCommand(command));
    if (response.data.length > 0 || response.status === OK) {
      return wellFormed('protected response', () => session.openResponse(response));
    }
    throw new SessionEndedError('a protected response', `the bare status ${toHex(encodeResponse(response))}`);
  };
}
