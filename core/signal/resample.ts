function interpolate(samples: Float32Array, step: number, result: Float32Array): void {
  const last = result.length - 1;
  for (let index = 0; index < last; index++) {
    const position = index * step;
    const first = position | 0;
    const head = samples[first]!;
    result[index] = head + (position - first) * (samples[first + 1]! - head);
  }
  result[last] = samples[Math.round(last * step)]!;
}

/** Value n is the mean around sample n × `step`, over about `step` samples. A step under 1.5 only interpolates. */
export function resample(samples: Float32Array, step: number): Float32Array {
  const width = Math.max(1, Math.round(step));
  const lastStart = samples.length - width - 1;
  if (lastStart < 0) return new Float32Array(0);
  const result = new Float32Array(Math.floor((samples.length - 1) / step) + 1);
  if (width === 1) {
    interpolate(samples, step, result);
    return result;
  }
  const lead = (width - 1) / 2;
  const scale = 1 / width;
  for (let index = 0; index < result.length; index++) {
    let position = index * step - lead;
    if (position < 0) position = 0;
    else if (position > lastStart) position = lastStart;
    const first = position | 0;
    const head = samples[first]!;
    let sum = head + (position - first) * (samples[first + width]! - head);
    for (let offset = 1; offset < width; offset++) sum += samples[first + offset]!;
    result[index] = sum * scale;
  }
  return result;
}
