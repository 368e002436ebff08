// ISO/IEC 14443-3, 7.4.
import { toHex } from '../../../core/hex.ts';
import { withCrc } from '../../../core/iso14443/crc.ts';
import {
  BASE_RATES,
  type BitRates,
  decodeRateCapability,
  MAX_FRAME_SIZE_CODE,
  offers,
} from '../../../core/iso14443/parameters.ts';
import * as b from '../../../core/iso14443/type-b.ts';
import { BlockLayer } from './block-layer.ts';
import { BLOCK_WORK, blockIn, type Chip, type Heard, type Reply, type StateMachine } from './state-machine.ts';

/** Travel documents, with the requests that reach them. */
const AFI = 0xe1;
const MATCHING_AFIS = [0x00, AFI & 0xf0, AFI];

const checked = (bytes: Uint8Array | number[], after?: number): Reply => ({ bytes: withCrc('B', bytes), after });

export class TypeBMachine implements StateMachine {
  rates: BitRates = BASE_RATES;
  readonly #chip: Chip;
  readonly #pupi: string;
  #state: 'IDLE' | 'HALT' | 'READY-REQUESTED' | 'READY-DECLARED' | BlockLayer = 'IDLE';
  #slot = 1;

  constructor(chip: Chip, pupi: Uint8Array) {
    this.#chip = chip;
    this.#pupi = toHex(pupi);
  }

  receive(heard: Heard): Reply | undefined {
    const [state, { model }, { body }] = [this.#state, this.#chip, heard];
    if (state instanceof BlockLayer) return this.#inProtocol(heard, state);
    if (!body) return undefined;
    const request = b.decodeRequestB(body);
    if (request && body[2]! & 0xe0 && model['minds-rfu-bits']) return undefined;
    if (request)
      return state !== 'HALT' || request.wakeUp || model['wakes-from-halt'] ? this.#draw(request) : undefined;
    const marker = b.decodeSlotMarker(body);
    if (marker && model['answers-every-slot'] && state.startsWith('READY')) return this.#declare();
    if (state === 'READY-REQUESTED') return marker === this.#slot ? this.#declare() : undefined;
    return state === 'READY-DECLARED' ? this.#inDeclared(body) : undefined;
  }

  #draw({ afi, slotCode }: b.RequestB): Reply | undefined {
    const { model, random } = this.#chip;
    if (!MATCHING_AFIS.includes(afi) && !model['ignores-afi']) {
      this.#state = 'IDLE';
      return undefined;
    }
    this.#slot = model['always-first-slot'] ? 1 : 1 + Math.floor(random() * 2 ** Math.min(4, slotCode));
    this.#state = model.hasTimeSlots ? 'READY-REQUESTED' : 'IDLE';
    return this.#slot === 1 ? this.#declare() : undefined;
  }

  #declare(): Reply {
    this.#state = 'READY-DECLARED';
    return checked(
      b.encodeAtqb({
        ...this.#chip.parameters,
        pupi: this.#pupi,
        applicationData: toHex([AFI, 0, 0, 0]),
        protocolType: 1,
      }),
    );
  }

  #inDeclared(body: Uint8Array): Reply | undefined {
    const { application, model, parameters } = this.#chip;
    if (toHex(body) === toHex([b.HLTB]) + this.#pupi) {
      this.#state = 'HALT';
      return checked([0]);
    }
    const attrib = b.decodeAttrib(body);
    if (!attrib || (attrib.pupi !== this.#pupi && !model['ignores-pupi'])) return undefined;
    if (body[8]! & 0xf0 && model['minds-rfu-bits']) return undefined;
    if (attrib.fsdi > MAX_FRAME_SIZE_CODE && model['refuses-rfu-frame-size']) return undefined;
    if (!offers(decodeRateCapability(parameters.rateCapability), attrib.rates)) return undefined;
    [this.#state, this.rates] = [new BlockLayer(application, model, attrib), attrib.rates];
    return checked([attrib.cid], BLOCK_WORK);
  }

  #inProtocol(heard: Heard, blocks: BlockLayer): Reply | undefined {
    const { model } = this.#chip;
    const block = blockIn(heard, model);
    const answer = block && blocks.receive(block);
    if (blocks.deselected) [this.#state, this.rates] = [model['deselects-to-idle'] ? 'IDLE' : 'HALT', BASE_RATES];
    return answer && checked(answer, BLOCK_WORK);
  }
}
