/** Bad usage or bad input. The message names the cause; the command line exits with 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}
