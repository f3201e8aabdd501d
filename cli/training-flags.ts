import { type Command, InvalidArgumentError } from 'commander';
import { addDataFlags } from './data-flags.js';
import { choice, finiteNumber, threadsOption, wholeNumber } from './flags.js';

function ratingScale(text: string): number[] {
  const ends = text.split(',');
  if (ends.length !== 2) throw new InvalidArgumentError('Expected LOW,HIGH, such as 0.5,5.');
  return ends.map(finiteNumber);
}

/** The flags that `train` and `evaluate` share. Their defaults are in offline/train/settings.ts. */
export function addTrainingFlags(command: Command): Command {
  return addDataFlags(command)
    .option(
      '--seed <n>',
      'the same data, seed and machine give the same model (default: 1)',
      wholeNumber(0),
    )
    .addOption(threadsOption())
    .option('--rank <n>', 'factors per user and movie (default: 64)', wholeNumber(1))
    .option(
      '--iterations <n>',
      'rounds of ALS (default: 10 on ratings, 6 implicit)',
      wholeNumber(1),
    )
    .option('--no-tune', 'use default penalties, instead of choosing them on a validation split')
    .option('--rating-penalty <lambda>', 'fix the penalty of ALS on ratings', finiteNumber)
    .option('--ranker-penalty <lambda>', 'fix the penalty of implicit ALS', finiteNumber)
    .addOption(
      choice(
        '--solver <name>',
        'ml-matrix is exact and portable, but slow',
        ['native', 'ml-matrix'],
        'native',
      ),
    )
    .option(
      '--like-above <rating>',
      'a rating above this is a like (default: 0.8 × the top of the scale)',
      finiteNumber,
    )
    .option(
      '--rating-scale <low,high>',
      'the ends of the scale (default: 1,5, widened to fit)',
      ratingScale,
    );
}
