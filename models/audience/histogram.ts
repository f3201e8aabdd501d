/** Bins of equal width. Each holds its lower end, and the last its upper end too. */
export type Histogram = readonly {
  readonly from: number;
  readonly to: number;
  readonly users: number;
}[];

/** Counts the similarities of at least `least`, from the lowest of them to the highest. */
export function histogramOf(
  similarities: Float32Array,
  bins: number,
  least = -Number.MAX_VALUE,
): Histogram {
  let [low, high] = [Infinity, -Infinity];
  for (let user = 0; user < similarities.length; user++) {
    const value = similarities[user];
    if (value < least) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return [];
  const counts = new Uint32Array(low === high ? 1 : bins);
  const width = (high - low) / counts.length;
  for (let user = 0; user < similarities.length; user++) {
    const value = similarities[user];
    if (value >= least)
      counts[value === high ? counts.length - 1 : Math.floor((value - low) / width)]++;
  }
  return Array.from(counts, (users, bin) => ({
    from: low + bin * width,
    to: bin === counts.length - 1 ? high : low + (bin + 1) * width,
    users,
  }));
}
