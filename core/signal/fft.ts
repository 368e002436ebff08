// PFFFT, compiled to WebAssembly with SIMD. It is loaded with this module, so that all that follows is synchronous.
// @ts-expect-error The package has no types; `Pffft` below declares the part that we use.
import loadPffft from '@echogarden/pffft-wasm/simd';

interface Pffft {
  HEAPF32: Float32Array;
  _pffft_aligned_malloc(bytes: number): number;
  _pffft_new_setup(size: number, complex: number): number;
  _pffft_transform_ordered(setup: number, input: number, output: number, work: number, backward: number): void;
  _pffft_transform(setup: number, input: number, output: number, work: number, backward: number): void;
  _pffft_zconvolve_accumulate(setup: number, a: number, b: number, product: number, scale: number): void;
}

const pffft: Pffft = await loadPffft();

/** One transform size with its buffers. Neither direction scales. */
export class Fft {
  static readonly #made = new Map<string, Fft>();

  /** `size` is a power of two, at least 32. Instances are shared, and live as long as the thread. */
  static of(kind: 'real' | 'complex', size: number): Fft {
    const key = `${kind} ${size}`;
    const fft = Fft.#made.get(key) ?? new Fft(kind, size);
    Fft.#made.set(key, fft);
    return fft;
  }

  readonly #setup: number;
  readonly #floats: number;
  readonly #at: Record<'input' | 'output' | 'work' | 'kernel' | 'product', number>;

  private constructor(kind: 'real' | 'complex', size: number) {
    this.#setup = pffft._pffft_new_setup(size, kind === 'complex' ? 1 : 0);
    this.#floats = kind === 'complex' ? 2 * size : size;
    const buffer = (): number => pffft._pffft_aligned_malloc(4 * this.#floats);
    this.#at = { input: buffer(), output: buffer(), work: buffer(), kernel: buffer(), product: buffer() };
  }

  #view(address: number): Float32Array {
    return pffft.HEAPF32.subarray(address / 4, address / 4 + this.#floats);
  }

  /** Views of WebAssembly memory, which making another `Fft` may move. Complex values alternate real and imaginary. */
  get input(): Float32Array {
    return this.#view(this.#at.input);
  }

  get output(): Float32Array {
    return this.#view(this.#at.output);
  }

  transform(direction: 'forward' | 'backward'): void {
    const { input, output, work } = this.#at;
    pffft._pffft_transform_ordered(this.#setup, input, output, work, direction === 'backward' ? 1 : 0);
  }

  /** Takes the input as the impulse response for `convolve`. */
  keepAsKernel(): void {
    pffft._pffft_transform(this.#setup, this.#at.input, this.#at.kernel, this.#at.work, 0);
  }

  /** Circular convolution of the input, which stays as it is, with the kernel. */
  convolve(scale: number): void {
    const { input, output, work, kernel, product } = this.#at;
    pffft._pffft_transform(this.#setup, input, output, work, 0);
    this.#view(product).fill(0);
    pffft._pffft_zconvolve_accumulate(this.#setup, output, kernel, product, scale);
    pffft._pffft_transform(this.#setup, product, output, work, 1);
  }
}

export function powerOfTwoAbove(value: number): number {
  return 2 ** Math.ceil(Math.log2(value));
}
