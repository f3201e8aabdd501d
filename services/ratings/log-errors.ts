import { InputError } from '../../common/input-error.js';

/** The database is down, busy or full. The same call may work later. */
export class LogUnavailableError extends Error {
  override readonly name = 'LogUnavailableError';
}

/** There is no log yet, and the caller asked that none be made. */
export class LogMissingError extends InputError {
  override readonly name = 'LogMissingError';
}

export class KeyReusedError extends InputError {
  override readonly name = 'KeyReusedError';

  constructor() {
    super('it was already used for another batch');
  }
}
