import { InputError } from '../../common/input-error.js';

export class DamagedModelError extends InputError {
  override readonly name = 'DamagedModelError';

  constructor(file: string, problem: string) {
    super(`${file}: the model is damaged: ${problem}`);
  }
}
