import { InputError } from '../common/input-error.js';

/** A question that the model cannot answer, with the field at fault. */
export class QueryError extends InputError {
  override readonly name = 'QueryError';

  constructor(
    readonly kind: 'invalid' | 'unknown' | 'conflict' | 'unanswerable',
    readonly field: string,
    readonly problem: string,
  ) {
    super(`${field}: ${problem}`);
  }
}
