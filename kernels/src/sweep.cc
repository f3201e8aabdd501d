// Every user's similarity to every target movie, a panel of movies at a time, keeping only each
// movie's best users and each user's best movies.
#include "best-list.h"
#include "coarse-panel.h"
#include "panel-product.h"

namespace usher {
namespace {

// Lists of one length, in one allocation.
struct BestLists {
  BestLists(size_t count, size_t length) : storage(count * length) {
    lists.reserve(count);
    for (size_t i = 0; i < count; i++) lists.emplace_back(storage.data() + i * length, length);
  }

  std::vector<Scored<float>> storage;
  std::vector<BestList<float>> lists;
};

// The output: rows of one length, best first, padded with kNoIndex.
struct RankTable {
  RankTable(const Arguments& table, size_t rows)
      : length(table.whole("length", 1)),
        indexes(table.sized<uint32_t>("indexes", rows * length)),
        scores(table.sized<float>("scores", rows * length)) {}

  void write(size_t row, BestList<float>& best) const {
    std::fill_n(&indexes[row * length], length, kNoIndex);
    std::fill_n(&scores[row * length], length, -INFINITY);
    best.drain(&indexes[row * length], &scores[row * length]);
  }

  size_t length;
  Span<uint32_t> indexes;
  Span<float> scores;
};

// One thread's best users for the movies of a panel.
struct PanelLeaders {
  PanelLeaders(size_t movies, size_t length) : all(movies, length), unrated(movies, length) {
    for (size_t j = 0; j < kPanel; j++) thresholds[j] = j < movies ? -INFINITY : INFINITY;
  }

  BestLists all, unrated;
  // Those of `unrated`, which are never above those of `all`.
  float thresholds[kPanel];
};

double greatestNorm(Matrix<float> vectors) {
  double greatest = 0;
  for (size_t row = 0; row < vectors.rows; row++) {
    double squares = 0;
    for (size_t k = 0; k < vectors.width; k++)
      squares += static_cast<double>(vectors.row(row)[k]) * vectors.row(row)[k];
    greatest = std::max(greatest, squares);
  }
  return std::sqrt(greatest);
}

}  // namespace

Job sweep(const Arguments& arguments) {
  const size_t width = arguments.whole("width", 1), threads = arguments.threads();
  const auto basis = arguments.matrix<float>("basis", width);
  const auto targets = arguments.matrix<float>("targets", width);
  const auto targetNorms = arguments.sized<double>("targetNorms", targets.rows);
  const auto targetMovies = arguments.sized<uint32_t>("targetMovies", targets.rows);
  const SparseRows likes = arguments.sparse("likes"), rated = arguments.sparse("rated");
  const auto norms = arguments.sized<double>("norms", likes.count());
  const RankTable topUsers(arguments.group("topUsers"), targets.rows);
  const RankTable topUnrated(arguments.group("topUnrated"), targets.rows);
  const RankTable nearest(arguments.group("nearest"), likes.count());
  const auto control = arguments.sized<double>("control", 2);
  require(rated.count() == likes.count(), "rated and likes must cover the same users");
  require(topUsers.length == topUnrated.length, "both tables of users must have one length");

  return [=](const Simd& simd) {
    volatile double &shareDone = control[0], &cancelled = control[1];
    for (size_t user = 0; user < likes.count(); user++) likes.row(user, basis.rows);
    std::vector<double> scales;
    for (double norm : targetNorms) scales.push_back(norm > 0 ? 1 / norm : 0);
    PanelProduct product(basis, targets, threads);
    CoarsePanel coarse(basis.rows, greatestNorm(basis));
    BestLists nearestLists(likes.count(), nearest.length);

    for (size_t first = 0; first < targets.rows; first += kPanel) {
      if (cancelled) throw std::runtime_error("the sweep was cancelled");
      const size_t movies = std::min(kPanel, targets.rows - first);
      const double* panel = product.against(simd, first, scales.data());
      parallelFor(basis.rows, 2048, threads,
                  [&](size_t begin, size_t end, size_t) { coarse.setRows(panel, begin, end); });
      std::vector<PanelLeaders> leadersByThread;
      leadersByThread.reserve(threads);
      for (size_t i = 0; i < threads; i++) leadersByThread.emplace_back(movies, topUsers.length);

      parallelFor(likes.count(), 2048, threads, [&](size_t begin, size_t end, size_t thread) {
        PanelLeaders& leaders = leadersByThread[thread];
        for (uint32_t user = begin; user < end; user++) {
          if (!(norms[user] > 0)) continue;
          const Span<uint32_t> liked = likes.row(user);
          BestList<float>& ownNearest = nearestLists.lists[user];
          uint32_t contenders = coarse.contenders(simd, liked.data, liked.size, 1 / norms[user],
                                                  leaders.thresholds, ownNearest.threshold());
          for (contenders &= UINT32_MAX >> (kPanel - movies); contenders;
               contenders &= contenders - 1) {
            const size_t j = __builtin_ctz(contenders);
            double sum = 0;
            for (uint32_t row : liked) sum += panel[row * kPanel + j];
            const float similarity = sum / norms[user];
            if (similarity >= ownNearest.threshold())
              ownNearest.offer({similarity, targetMovies[first + j]});
            if (similarity < leaders.thresholds[j]) continue;
            leaders.all.lists[j].offer({similarity, user});
            const Span<uint32_t> seen = rated.row(user);
            if (std::binary_search(seen.begin(), seen.end(), targetMovies[first + j])) continue;
            leaders.unrated.lists[j].offer({similarity, user});
            leaders.thresholds[j] = leaders.unrated.lists[j].threshold();
          }
        }
      });

      PanelLeaders& merged = leadersByThread[0];
      for (size_t j = 0; j < movies; j++) {
        for (size_t thread = 1; thread < threads; thread++) {
          merged.all.lists[j].absorb(leadersByThread[thread].all.lists[j]);
          merged.unrated.lists[j].absorb(leadersByThread[thread].unrated.lists[j]);
        }
        topUsers.write(first + j, merged.all.lists[j]);
        topUnrated.write(first + j, merged.unrated.lists[j]);
      }
      shareDone = static_cast<double>(first + movies) / targets.rows;
    }
    for (size_t user = 0; user < likes.count(); user++)
      nearest.write(user, nearestLists.lists[user]);
    return 0;
  };
}

}  // namespace usher
