import { silentProgress } from '../../common/progress.js';
import { packedRow } from '../../models/arrays.js';
import { jaccard } from '../../models/catalogue/min-hash.js';
import { ListJudge, rankableUsers } from '../../models/fitting/metrics.js';
import type { Lister } from '../../models/queries/lists/lister.js';
import { withDiversity } from '../../models/queries/lists/diversity.js';
import { Recommender } from '../../models/recommender.js';
import { fitOnSplit } from '../../offline/evaluate/evaluate.js';
import { readSplit } from '../../offline/evaluate/read-split.js';
import { fitSettings } from '../../offline/train/settings.js';
import type { Figure } from '../support/figures.js';
import { realData } from '../support/workspace.js';

const LENGTH = 10;

/** What `diversity: 0.3` gains and costs on ml-latest-small, split per user 75/25. */
export async function* diversity(): AsyncIterable<Figure> {
  const settings = fitSettings.parse({ algorithms: ['best'] });
  const split = await readSplit(
    { data: realData('ml-latest-small'), split: 'per-user', holdout: 0.25 },
    settings,
  );
  const { parts } = await fitOnSplit(split, settings, silentProgress);
  const model = new Recommender(parts.saved(), 1);
  const measure = async (amount: number): Promise<number[]> => {
    const judge = new ListJudge(LENGTH, split.train.movieCounts);
    let likeness = 0;
    for (const user of rankableUsers(split.train, split.test)) {
      const ranked: Lister = async (count) =>
        (await model.scorers.recommend('best', model.ratings.historyOf(user), { count })).movies;
      const picks = (await withDiversity(model, ranked, amount)(LENGTH, undefined)).map(
        ({ index }) => index,
      );
      judge.add(picks, packedRow(split.test, user), user);
      const genres = picks.map((movie) => model.catalogue.genresOf(movie));
      genres.forEach((own, at) =>
        genres.slice(0, at).forEach((other) => (likeness += jaccard(own, other) || 0)),
      );
    }
    return [likeness, judge.means().ndcg];
  };
  const [plain, varied] = [await measure(0), await measure(0.3)];
  yield {
    measure: "Jaccard index of a list's genres, against none",
    value: varied[0] / plain[0],
    unit: '×',
    atMost: 0.8,
  };
  yield { measure: 'nDCG@10, against none', value: varied[1] / plain[1], unit: '×', atLeast: 0.95 };
}
