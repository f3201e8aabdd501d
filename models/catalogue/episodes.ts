import type { Id } from '../ids.js';

/** Which movies are episodes, and of what. A series is known by its id, since it may not have arrived yet. */
export class Episodes {
  private readonly seriesIds = new Map<number, Id>();
  private readonly bySeries = new Map<Id, Set<number>>();

  get size(): number {
    return this.seriesIds.size;
  }

  has(movie: number): boolean {
    return this.seriesIds.size > 0 && this.seriesIds.has(movie);
  }

  seriesIdOf(movie: number): Id | undefined {
    return this.seriesIds.get(movie);
  }

  /** In no order. The id must be canonical. */
  of(seriesId: Id): number[] {
    return [...(this.bySeries.get(seriesId) ?? [])];
  }

  set(movie: number, seriesId: Id | undefined): void {
    const before = this.seriesIds.get(movie);
    if (before !== undefined) this.bySeries.get(before)?.delete(movie);
    if (seriesId === undefined) return void this.seriesIds.delete(movie);
    this.seriesIds.set(movie, seriesId);
    this.bySeries.set(seriesId, (this.bySeries.get(seriesId) ?? new Set<number>()).add(movie));
  }
}
