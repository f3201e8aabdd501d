/** Lends arrays of a score per user. Faulting in a new one would add a tenth to each scan. */
export class ScoreBuffers {
  private readonly spare: Float32Array[] = [];

  /** The array holds anything at first, and must not outlive `use`. */
  async lend<T>(length: number, use: (scores: Float32Array) => Promise<T>): Promise<T> {
    const found = this.spare.pop();
    const scores = found?.length === length ? found : new Float32Array(length);
    const result = await use(scores);
    this.spare.push(scores);
    return result;
  }
}
