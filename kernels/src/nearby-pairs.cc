// For each movie, weighted counts of the movies that stand near it in users' sequences.
#include <cstring>

#include "aligned-buffer.h"
#include "best-list.h"
#include "by-column.h"
#include "jobs.h"

namespace usher {
namespace {

// How many places of a window to prefetch, either way.
constexpr size_t kPrefetched = 48;

struct Occurrence {
  uint32_t at, user;
};

// Typed arrays promise no more alignment than a float's.
template <size_t Count>
struct LanesOf {
  typedef float Type __attribute__((vector_size(Count * sizeof(float)), aligned(4), may_alias));
};

// One pass adds up `Count` weightings at once, each in a lane of its own.
template <size_t Count>
struct PairCounter {
  using Sums = typename LanesOf<Count>::Type;

  explicit PairCounter(const Arguments& arguments)
      : sequences(arguments.sparse("sequences")),
        userWeights(arguments.sized<float>("userWeights", sequences.count() * Count, true)),
        after(arguments.matrix<float>("after", Count)),
        before(arguments.matrix<float>("before", Count)),
        scales(arguments.matrix<float>("scales", Count)),
        movies(arguments.array<uint32_t>("movies")),
        lanes(arguments.whole("weightings", 1, Count)),
        keep(arguments.whole("keep")),
        threads(arguments.threads()),
        outColumns(arguments.sized<uint32_t>("outColumns", lanes * movies.size * keep, true)),
        out(arguments.sized<float>("out", lanes * movies.size * keep)) {
    require(outColumns.data || keep == movies.size, "a dense result must be square");
  }

  double operator()(const Simd&) const {
    std::vector<uint32_t> rowOf(scales.rows, kNoIndex);
    for (size_t row = 0; row < movies.size; row++) {
      require(movies[row] < scales.rows, "a movie is out of range");
      rowOf[movies[row]] = row;
    }
    for (size_t user = 0; user < sequences.count(); user++) sequences.row(user, scales.rows);
    ByColumn sorted(sequences, {rowOf.data(), rowOf.size()}, movies.size, threads);
    AlignedBuffer<Occurrence> room;
    Occurrence* occurrences = room.reserve(sorted.starts.back());
    sorted.visit([=](uint32_t to, uint32_t user, uint32_t at) { occurrences[to] = {at, user}; });

    std::vector<AlignedBuffer<float>> sumsByThread(threads);
    std::vector<char> isReady(threads);
    parallelFor(movies.size, 8, threads, [&](size_t begin, size_t end, size_t thread) {
      float* sums = sumsByThread[thread].reserve(scales.rows * Count);
      if (!std::exchange(isReady[thread], true)) std::fill_n(sums, scales.rows * Count, 0.0f);
      for (size_t row = begin; row < end; row++) {
        const size_t first = sorted.starts[row];
        countRow(row, {occurrences + first, sorted.starts[row + 1] - first}, sums);
      }
    });
    return 0;
  }

  // Calls visit(movie, weights) for each pair of these occurrences, and counts the pairs.
  template <typename Visit>
  size_t eachPair(Span<Occurrence> own, Visit visit) const {
    const uint32_t* columns = sequences.columns.data;
    const Sums *ahead = (const Sums*)after.data, *behind = (const Sums*)before.data;
    size_t pairs = 0;
    for (size_t i = 0; i < own.size; i++) {
      const Occurrence later = own[std::min(i + 4, own.size - 1)];
      const size_t from = later.at - std::min<size_t>({before.rows, later.at, kPrefetched});
      for (size_t k = from; k < later.at + std::min(after.rows, kPrefetched) + kBlock; k += kBlock)
        __builtin_prefetch(columns + k);
      __builtin_prefetch(&sequences.starts[later.user]);
      if (userWeights.data) __builtin_prefetch(&userWeights[later.user * Count]);
      const auto [at, user] = own[i];
      const Sums weight = userWeights.data ? ((const Sums*)userWeights.data)[user] : Sums{} + 1;
      const size_t forth = std::min<size_t>(after.rows, sequences.ends[user] - at - 1);
      const size_t back = std::min<size_t>(before.rows, at - sequences.starts[user]);
      const uint32_t* here = columns + at;
#pragma GCC unroll 4
      for (size_t k = 0; k < forth; k++) visit(here[1 + k], weight * ahead[k]);
#pragma GCC unroll 4
      for (size_t k = 0; k < back; k++) visit(*(here - 1 - k), weight * behind[k]);
      pairs += forth + back;
    }
    return pairs;
  }

  // Leaves `sums` at 0, as it found them.
  void countRow(size_t row, Span<Occurrence> own, float* sums) const {
    const size_t pairs =
        eachPair(own, [sums](uint32_t movie, Sums add) { ((Sums*)sums)[movie] += add; });
    const auto startOf = [&](size_t lane) { return (lane * movies.size + row) * keep; };
    for (size_t lane = 0; !outColumns.data && lane < lanes; lane++) {
      for (size_t k = 0; k < keep; k++)
        out[startOf(lane) + k] = sums[movies[k] * Count + lane] * scales.row(movies[k])[lane];
    }
    const size_t length = outColumns.data ? keep : 0;
    std::vector<BestBuffer> best(lanes, BestBuffer(length));
    Sums cuts = Sums{} + INFINITY;
    for (size_t lane = 0; length > 0 && lane < lanes; lane++) cuts[lane] = best[lane].threshold();
    const auto collect = [&](uint32_t movie, Sums) {
      const Sums scaled = ((Sums*)sums)[movie] * *(const Sums*)scales.row(movie);
      ((Sums*)sums)[movie] = Sums{};
      const auto reaches = scaled >= cuts;
      int32_t any = 0;
      for (size_t lane = 0; lane < Count; lane++) any |= reaches[lane];
      for (size_t lane = 0; any && lane < lanes; lane++) {
        if (reaches[lane]) cuts[lane] = best[lane].offer({scaled[lane], movie});
      }
    };
    // Most movies are rare, and walking their pairs again is quicker than a pass over all movies.
    if (pairs < scales.rows / 2)
      eachPair(own, collect);
    else
      for (uint32_t movie = 0; movie < scales.rows; movie++) collect(movie, Sums{});
    for (size_t lane = 0; lane < lanes; lane++) {
      const auto& found = best[lane].sorted();
      for (size_t k = 0; k < length; k++) {
        outColumns[startOf(lane) + k] = k < found.size() ? found[k].index : kNoIndex;
        out[startOf(lane) + k] = k < found.size() ? found[k].score : 0;
      }
    }
  }

  SparseRows sequences;
  Span<float> userWeights;
  Matrix<float> after, before, scales;
  Span<uint32_t> movies;
  size_t lanes, keep, threads;
  Span<uint32_t> outColumns;
  Span<float> out;
};

}  // namespace

Job nearbyPairs(const Arguments& arguments) {
  if (arguments.whole("weightings") == 1) return PairCounter<1>(arguments);
  return PairCounter<kLanes>(arguments);
}

}  // namespace usher
