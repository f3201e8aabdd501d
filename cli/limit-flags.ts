import { InvalidArgumentError, Option } from 'commander';
import { region } from '../models/schemas.js';
import { wholeNumber } from './flags.js';

export interface LimitFlags {
  readonly maxAge?: number;
  readonly region?: string;
}

/** They narrow what each user's stored limits allow. */
export function limitOptions(): Option[] {
  const countryCode = (text: string): string => {
    const { data, error } = region.safeParse(text);
    if (error)
      throw new InvalidArgumentError('Expected a country code of two letters, such as DE.');
    return data;
  };
  return [
    new Option('--max-age <n>', 'only titles that suit this age').argParser(wholeNumber(0, 200)),
    new Option('--region <code>', 'where the viewers are, such as DE').argParser(countryCode),
  ];
}
