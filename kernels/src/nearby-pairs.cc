// For each movie, a weighted count of the movies that stand near it in users' sequences.
#include "aligned-buffer.h"
#include "best-list.h"
#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

// Of a window, so many places either way are fetched ahead.
constexpr size_t kPrefetched = 48;

struct Occurrence {
  uint32_t at, user;
};

}  // namespace

Job nearbyPairs(const Arguments& arguments) {
  const SparseRows sequences = arguments.sparse("sequences");
  const auto userWeights = arguments.sized<float>("userWeights", sequences.count(), true);
  const auto after = arguments.array<float>("after"), before = arguments.array<float>("before");
  const auto scales = arguments.array<float>("scales");
  const auto movies = arguments.array<uint32_t>("movies");
  const size_t keep = arguments.whole("keep"), threads = arguments.threads();
  const auto outColumns = arguments.sized<uint32_t>("outColumns", movies.size * keep, true);
  const auto out = arguments.sized<float>("out", movies.size * keep);
  require(outColumns.data || keep == movies.size, "a dense result must be square");

  return [=](const Simd&) {
    const size_t movieCount = scales.size;
    std::vector<uint32_t> rowOf(movieCount, movies.size), starts(movies.size + 3);
    for (size_t row = 0; row < movies.size; row++) {
      require(movies[row] < movieCount, "a movie is out of range");
      rowOf[movies[row]] = row;
    }
    for (size_t user = 0; user < sequences.count(); user++) {
      for (uint32_t movie : sequences.row(user, movieCount)) starts[rowOf[movie] + 2]++;
    }
    for (size_t row = 2; row < starts.size(); row++) starts[row] += starts[row - 1];
    AlignedBuffer<Occurrence> room;
    Occurrence* occurrences = room.reserve(starts[movies.size + 1]);
    const uint32_t* columns = sequences.columns.data;
    for (uint32_t user = 0; user < sequences.count(); user++) {
      for (uint32_t at = sequences.starts[user]; at < sequences.ends[user]; at++) {
        const uint32_t row = rowOf[columns[at]];
        if (row < movies.size) occurrences[starts[row + 1]++] = {at, user};
      }
    }

    std::vector<std::vector<float>> sumsByThread(threads);
    parallelFor(movies.size, 8, threads, [&](size_t begin, size_t end, size_t thread) {
      sumsByThread[thread].resize(movieCount);
      float* sums = sumsByThread[thread].data();
      std::vector<Scored<float>> found;
      for (size_t row = begin; row < end; row++) {
        // Calls visit(movie, weight) for each pair of this row, and counts the pairs.
        const auto eachPair = [&](auto visit) {
          size_t pairs = 0;
          for (size_t i = starts[row], last = starts[row + 1]; i < last; i++) {
            const Occurrence later = occurrences[std::min(i + 8, last - 1)];
            const size_t from = later.at - std::min<size_t>({before.size, later.at, kPrefetched});
            for (size_t k = from; k < later.at + std::min(after.size, kPrefetched) + kBlock; k += kBlock)
              __builtin_prefetch(columns + k);
            __builtin_prefetch(&sequences.starts[later.user]);
            if (userWeights.data) __builtin_prefetch(&userWeights[later.user]);
            const auto [at, user] = occurrences[i];
            const float weight = userWeights.data ? userWeights[user] : 1;
            const size_t ahead = std::min<size_t>(after.size, sequences.ends[user] - at - 1);
            const size_t behind = std::min<size_t>(before.size, at - sequences.starts[user]);
            for (size_t k = 0; k < ahead; k++) visit(columns[at + 1 + k], weight * after[k]);
            for (size_t k = 0; k < behind; k++) visit(columns[at - 1 - k], weight * before[k]);
            pairs += ahead + behind;
          }
          return pairs;
        };
        const size_t pairs = eachPair([&](uint32_t movie, float weight) { sums[movie] += weight; });
        for (size_t k = 0; !outColumns.data && k < keep; k++)
          out[row * keep + k] = sums[movies[k]] * scales[movies[k]];
        found.clear();
        const auto collect = [&](uint32_t movie, float) {
          if (sums[movie] > 0) found.push_back({sums[movie] * scales[movie], movie});
          sums[movie] = 0;
        };
        // Most movies are rare, and walking their pairs again is quicker than a pass over all movies.
        if (pairs < movieCount / 2) eachPair(collect);
        else for (uint32_t movie = 0; movie < movieCount; movie++) collect(movie, 0);
        if (!outColumns.data) continue;
        const size_t count = std::min(keep, found.size());
        std::nth_element(found.begin(), found.begin() + count, found.end());
        std::sort(found.begin(), found.begin() + count);
        for (size_t k = 0; k < keep; k++) {
          outColumns[row * keep + k] = k < count ? found[k].index : kNoIndex;
          out[row * keep + k] = k < count ? found[k].score : 0;
        }
      }
    });
    return 0;
  };
}

}  // namespace usher
