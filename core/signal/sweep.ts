/** A one-port reflection sweep. */
export interface Sweep {
  frequencyHz: Float64Array;
  s11Real: Float64Array;
  s11Imaginary: Float64Array;
  referenceOhms: number;
}
