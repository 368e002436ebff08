// ISO/IEC 14443-3, 6.2, and the activation of 14443-4, 5.
import { toHex } from '../../../core/hex.ts';
import { withCrc } from '../../../core/iso14443/crc.ts';
import {
  BASE_RATES,
  type BitRates,
  decodeRateCapability,
  MAX_FRAME_SIZE_CODE,
  offers,
} from '../../../core/iso14443/parameters.ts';
import * as a from '../../../core/iso14443/type-a.ts';
import { BlockLayer } from './block-layer.ts';
import { BLOCK_WORK, blockIn, type Chip, type Heard, type Reply, type StateMachine } from './state-machine.ts';

const checked = (bytes: Uint8Array | number[], after?: number): Reply => ({ bytes: withCrc('A', bytes), after });

export class TypeAMachine implements StateMachine {
  rates: BitRates = BASE_RATES;
  readonly #chip: Chip;
  readonly #levels: Uint8Array[];
  #state: 'IDLE' | 'HALT' | 'READY' | 'ACTIVE' | BlockLayer = 'IDLE';
  /** HALT in the starred states. */
  #fallBack: 'IDLE' | 'HALT' = 'IDLE';
  #level = 0;
  /** Set for as long as a PPS may come. */
  #ppsCid?: number;

  constructor(chip: Chip, uid: Uint8Array) {
    this.#chip = chip;
    this.#levels = a.cascadeLevelsOf(uid);
  }

  receive(heard: Heard): Reply | undefined {
    const state = this.#state;
    if (state instanceof BlockLayer) return this.#inProtocol(heard, state);
    if (state === 'IDLE' || state === 'HALT') return this.#wake(heard, state);
    if (state === 'ACTIVE' || !this.#chip.model['stays-ready']) this.#state = this.#fallBack;
    return state === 'READY' ? this.#inReady(heard) : this.#inActive(heard);
  }

  #wake({ bytes, lastByteBits }: Heard, from: 'IDLE' | 'HALT'): Reply | undefined {
    const codes = from === 'IDLE' || this.#chip.model['wakes-from-halt'] ? [a.REQA, a.WUPA] : [a.WUPA];
    if (bytes.length !== 1 || lastByteBits !== 7 || !codes.includes(bytes[0]!)) return undefined;
    [this.#state, this.#fallBack, this.#level] = ['READY', from, 0];
    return { bytes: a.encodeAtqa(this.#levels.length) };
  }

  #inReady({ bytes, body, parityOk }: Heard): Reply | undefined {
    const part = this.#levels[this.#level]!;
    const [sel, nvb = 0] = bytes;
    if (sel !== a.SEL_CODES[this.#level] || !parityOk) return undefined;
    if (nvb === a.NVB_SELECT) {
      if (!body || toHex(body.subarray(2)) !== toHex(part)) return undefined;
      const complete = ++this.#level === this.#levels.length;
      this.#state = complete ? 'ACTIVE' : 'READY';
      return checked([complete ? a.SAK_PART_4 : a.SAK_UID_INCOMPLETE]);
    }
    const bits = a.uidBitsOf(nvb);
    if (bits < 0 || bits >= 40) return undefined;
    const compared = this.#chip.model['ignores-uid-bits'] ? 2 + (bits >> 3) : undefined;
    const own = a.encodeAnticollision(this.#level + 1, part, bits);
    if (toHex(bytes.subarray(0, compared)) !== toHex(own.subarray(0, compared))) return undefined;
    this.#state = 'READY';
    const rest = part.slice(bits >> 3);
    rest[0]! &= 0xff << (bits % 8);
    return { bytes: rest };
  }

  #inActive({ body }: Heard): Reply | undefined {
    if (body && toHex(body) === toHex(a.HLTA)) this.#state = 'HALT';
    const rats = body && a.decodeRats(body);
    if (!rats || rats.cid === 15) return undefined;
    const { application, model, parameters } = this.#chip;
    if (rats.fsdi > MAX_FRAME_SIZE_CODE && model['refuses-rfu-frame-size']) return undefined;
    this.#state = new BlockLayer(application, model, rats);
    this.#ppsCid = rats.cid;
    return checked(a.encodeAts({ ...parameters, historicalBytes: '80' }), BLOCK_WORK);
  }

  #inProtocol(heard: Heard, blocks: BlockLayer): Reply | undefined {
    const { model, parameters } = this.#chip;
    const pps = heard.body && a.decodePps(heard.body);
    const ppsCid = this.#ppsCid;
    if (!model['answers-late-pps']) this.#ppsCid = undefined;
    if (pps) {
      if (pps.cid !== ppsCid || !offers(decodeRateCapability(parameters.rateCapability), pps.rates)) return undefined;
      this.rates = pps.rates;
      return checked([a.PPSS | pps.cid], BLOCK_WORK);
    }
    if (model['answers-second-rats'] && heard.body?.[0] === a.RATS) return this.#inActive(heard);
    const block = blockIn(heard, model);
    const answer = block && blocks.receive(block);
    if (blocks.deselected) [this.#state, this.rates] = [model['deselects-to-idle'] ? 'IDLE' : 'HALT', BASE_RATES];
    return answer && checked(answer, BLOCK_WORK);
  }
}
