// The LDS application of the simulated passport: files, access control and active authentication.
import { bytesToNumberBE } from '@noble/curves/utils.js';
import type { PassportDesign } from '../../../core/bench/simulated-device.ts';
import { messageRepresentative } from '../../../core/emrtd/active-authentication.ts';
import { type Entropy, entropyFrom } from '../../../core/emrtd/ciphers.ts';
import { encodeResponse, OK, type Response } from '../../../core/emrtd/conversation.ts';
import { EF_CARD_ACCESS, LDS_AID } from '../../../core/emrtd/lds.ts';
import { mrzInformationOf } from '../../../core/emrtd/mrz.ts';
import { paceInfoIn } from '../../../core/emrtd/pace.ts';
import { SECURE_CLASS, type SecureSession } from '../../../core/emrtd/secure-messaging.ts';
import { MalformedError, readTlv, tlv } from '../../../core/emrtd/tlv.ts';
import { fromHex, toHex } from '../../../core/hex.ts';
import { type CommandApdu, decodeApdu, encodeApdu } from '../../../core/iso7816/apdu.ts';
import { answerBac, answerPace, type Granted, type PaceRun } from './access-control.ts';
import type { Application } from './block-layer.ts';
import type { CardModel } from './card-model.ts';
import { personalise, RSA_BYTES, rsaSignerOf } from './issuer.ts';

const SPECIMEN_MRZ = 'X000000001UTO9001011<3501014<<<<<<<<<<<<<<04';
const STATUS = {
  endOfFile: 0x6282,
  authenticationFailed: 0x6300,
  wrongLength: 0x6700,
  accessDenied: 0x6982,
  outOfTurn: 0x6985,
  noFileSelected: 0x6986,
  wrongSecureMessaging: 0x6988,
  wrongData: 0x6a80,
  notFound: 0x6a82,
  wrongOffset: 0x6b00,
  unknownInstruction: 0x6d00,
};
const INTERNAL_AUTHENTICATE = 0x88;

const bare = (status: number): Response => ({ data: new Uint8Array(), status });
const done = (data: Uint8Array): Response => ({ data, status: OK });

/** What a loss of power clears. */
interface Memory {
  selected?: boolean;
  file?: Uint8Array;
  challenge?: Uint8Array;
  pace?: PaceRun;
  session?: SecureSession;
}

export class PassportApplication implements Application {
  readonly #design: PassportDesign;
  readonly #model: CardModel;
  readonly #files: Map<number, Uint8Array>;
  readonly #password: string;
  readonly #entropy: Entropy;
  #memory: Memory = {};

  constructor(design: PassportDesign, model: CardModel, sample: string) {
    const mrz = design.mrzBySample[sample];
    this.#design = design;
    this.#model = model;
    this.#files = personalise(mrz ?? SPECIMEN_MRZ, { ...design, forged: model['forged-sod'] });
    this.#password = mrz && !model['other-mrz'] ? mrzInformationOf(mrz) : 'another document';
    this.#entropy = entropyFrom(`chip ${sample}`);
    if (model['altered-portrait']) this.upsetMemory();
  }

  upsetMemory(): void {
    this.#files.get(2)![1000 + this.#entropy(1)[0]!]! ^= 0x10;
  }

  reset(): void {
    this.#memory = {};
  }

  process(bytes: Uint8Array): { response: Uint8Array; slow: boolean } {
    const outer = decodeApdu(bytes);
    if (!outer) return { response: encodeResponse(bare(STATUS.wrongLength)), slow: false };
    const secured = (outer.cla & SECURE_CLASS) === SECURE_CLASS;
    // A plain command ends secure messaging, and so does one that cannot be opened.
    const session = secured ? this.#memory.session : undefined;
    this.#memory.session = undefined;
    try {
      if (secured && !session) throw new MalformedError('there is no session');
      const command = session?.openCommand(outer) ?? outer;
      this.#memory.session = session;
      const response = this.#execute(command);
      const slow = command.ins === INTERNAL_AUTHENTICATE || toHex(encodeApdu(command)) === this.#design.slowCommand;
      return { response: encodeResponse(session?.protectResponse(response, command.ins) ?? response), slow };
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      this.#memory.session = undefined;
      return { response: encodeResponse(bare(secured ? STATUS.wrongSecureMessaging : STATUS.wrongData)), slow: false };
    }
  }

  #execute(command: CommandApdu): Response {
    const { access, activeAuthentication, ownCommands } = this.#design;
    const data = fromHex(command.data);
    switch (command.ins) {
      case 0xa4:
        return this.#select(command);
      case 0xb0:
      case 0xb1:
        return this.#read(command);
      case 0x84:
        this.#memory.challenge = this.#entropy(8);
        return done(this.#memory.challenge);
      case 0x82:
        return access.includes('bac') ? this.#mutualAuthenticate(data) : bare(STATUS.outOfTurn);
      case INTERNAL_AUTHENTICATE:
        if (!activeAuthentication) break;
        if (!this.#mayRead()) return bare(STATUS.accessDenied);
        return done(
          rsaSignerOf(this.#model.cloned ? 'clone' : 'chip').sign(
            messageRepresentative(this.#entropy(RSA_BYTES - 22), data),
          ),
        );
    }
    if (ownCommands.includes(toHex(encodeApdu(command)))) return bare(this.#mayRead() ? OK : STATUS.accessDenied);
    if (access.includes('pace') && command.ins === 0x22) {
      this.#memory.pace = answerPace(
        paceInfoIn(this.#files.get(EF_CARD_ACCESS.shortId)!),
        this.#password,
        this.#entropy,
      );
      return bare(OK);
    }
    return command.ins === 0x86 ? this.#generalAuthenticate(data) : bare(STATUS.unknownInstruction);
  }

  #mayRead(): boolean {
    return this.#design.access.length === 0 || this.#memory.session !== undefined;
  }

  #select({ p1, data }: CommandApdu): Response {
    if (p1 === 0x02)
      return bare(data.startsWith('01') ? this.#open(Number.parseInt(data.slice(2), 16)) : STATUS.notFound);
    if (p1 === 0x04 && data !== LDS_AID) return bare(STATUS.notFound);
    Object.assign(this.#memory, { selected: p1 === 0x04, file: undefined });
    return bare(OK);
  }

  #open(shortId: number): number {
    const { selected } = this.#memory;
    if (selected && !this.#mayRead()) return STATUS.accessDenied;
    const inReach = shortId === EF_CARD_ACCESS.shortId ? !selected && this.#design.access.includes('pace') : selected;
    this.#memory.file = inReach ? this.#files.get(shortId) : undefined;
    return this.#memory.file ? OK : STATUS.notFound;
  }

  #read({ ins, p1, p2, data, le = 0 }: CommandApdu): Response {
    const wrapped = ins === 0xb1;
    const byShortId = !wrapped && p1 >= 0x80;
    const status = byShortId ? this.#open(p1 & 0x1f) : OK;
    const { file, selected } = this.#memory;
    if (status !== OK || !file) return bare(status === OK ? STATUS.noFileSelected : status);
    if (selected && !this.#mayRead()) return bare(STATUS.accessDenied);
    const offset = wrapped ? Number(bytesToNumberBE(readTlv(fromHex(data)).value)) : byShortId ? p2 : (p1 << 8) | p2;
    if (offset >= file.length) return bare(STATUS.wrongOffset);
    const wanted = wrapped ? le - (le < 0x82 ? 2 : 3) : le;
    const part = file.subarray(offset, offset + wanted);
    return { data: wrapped ? tlv(0x53, part) : part, status: part.length < wanted ? STATUS.endOfFile : OK };
  }

  #mutualAuthenticate(data: Uint8Array): Response {
    const { challenge } = this.#memory;
    this.#memory.challenge = undefined;
    return challenge ? this.#grant(answerBac(this.#password, challenge, data, this.#entropy)) : bare(STATUS.outOfTurn);
  }

  #generalAuthenticate(data: Uint8Array): Response {
    const turn = this.#memory.pace?.next(data);
    if (!turn) return bare(STATUS.outOfTurn);
    return turn.done ? this.#grant(turn.value) : done(turn.value);
  }

  #grant(granted: Granted | undefined): Response {
    this.#memory.session = granted?.session;
    return granted ? done(granted.answer) : bare(STATUS.authenticationFailed);
  }
}
