import { it } from 'vitest';
import { seededRandom } from '../../../common/random.js';
import { networkScores } from '../../../kernels/index.js';
import { meanNetwork } from '../../../models/algorithms/best/blend/fit-blend.js';
import { floats } from '../../kernels/samples.js';
import { expectClose, indexes, mean } from '../../support/numbers.js';

it.each([1, 2, 3])('joins %i networks into one that gives the mean of their scores', (count) => {
  const [width, hidden, random] = [48, 16, seededRandom(count)];
  const networks = indexes(count).map(() => ({
    width,
    hidden,
    weights: floats((width + 1) * hidden + width, random),
  }));
  const inputs = floats(20 * width, random);
  const apart = networks.map((network) => networkScores(network, inputs));
  expectClose(
    networkScores(meanNetwork(networks), inputs),
    indexes(20).map((row) => mean(apart.map((scores) => scores[row]))),
    1e-5,
  );
});
