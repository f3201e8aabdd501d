// Every user's similarity to every target movie, a panel of movies at a time, keeping only each
// movie's best users and each user's best movies. A 16-bit bound rules out nearly every pair.
#include "best-list.h"
#include "by-column.h"
#include "sweep/distinct-rows.h"
#include "sweep/products.h"
#include "sweep/users.h"

namespace usher {
namespace {

// The output: rows of one length, best first, which come filled with padding.
struct RankTable {
  RankTable(const Arguments& table, size_t rows, size_t least)
      : length(table.whole("length", least)),
        indexes(table.sized<uint32_t>("indexes", rows * length)),
        scores(table.sized<float>("scores", rows * length)) {}

  template <typename Keeps>
  void write(size_t row, const std::vector<Scored<float>>& sorted, Keeps keeps) const {
    for (size_t i = 0, at = row * length; i < sorted.size() && at < (row + 1) * length; i++) {
      if (!keeps(sorted[i].index)) continue;
      indexes[at] = sorted[i].index;
      scores[at++] = sorted[i].score;
    }
  }

  size_t length;
  Span<uint32_t> indexes;
  Span<float> scores;
};

template <typename Target>
struct SweepJob {
  explicit SweepJob(const Arguments& arguments, const char* targetsName)
      : basis(arguments.matrix<float>("basis", arguments.whole("width", 1))),
        targets(arguments.matrix<Target>(targetsName, basis.width)),
        targetNorms(arguments.sized<double>("targetNorms", targets.rows)),
        targetMovies(arguments.sized<uint32_t>("targetMovies", targets.rows)),
        likes(arguments.sparse("likes")),
        rated(arguments.sparse("rated")),
        norms(arguments.sized<double>("norms", likes.count())),
        topUsers(arguments.group("topUsers"), targets.rows, 1),
        topUnrated(arguments.group("topUnrated"), targets.rows, 1),
        nearest(arguments.group("nearest"), likes.count(), 0),
        control(arguments.sized<double>("control", 3)),
        mostThreads(arguments.threads()) {
    require(rated.count() == likes.count(), "rated and likes must cover the same users");
    require(topUsers.length == topUnrated.length, "both tables of users must have one length");
  }

  double operator()(const Simd& simd) const;

  // The caller changes these cells while the sweep runs.
  static bool isSet(const volatile double& cell) { return cell > 0; }
  size_t threads() const { return std::max<size_t>(mostThreads - isSet(control[2]), 1); }
  void waitForTurn() const {
    while (isSet(control[2]) && parallelCalls > 0 && !isSet(control[1]))
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }

  Matrix<float> basis;
  Matrix<Target> targets;
  Span<double> targetNorms;
  Span<uint32_t> targetMovies;
  SparseRows likes, rated;
  Span<double> norms;
  RankTable topUsers, topUnrated, nearest;
  Span<double> control;
  size_t mostThreads;
};

template <typename Target>
class Sweeper {
 public:
  Sweeper(const SweepJob<Target>& job, const Simd& simd)
      : job_(job),
        simd_(simd),
        isSymmetric_(static_cast<const void*>(job.basis.data) == job.targets.data &&
                     job.basis.rows == job.targets.rows),
        targets_(job.targets, true),
        basis_(isSymmetric_ ? targets_ : DistinctRows(job.basis, false)),
        users_(job.likes, job.norms, basis_.slotOf, job.threads()),
        storage_(users_.count() * job.nearest.length),
        userThresholds_(users_.count(), job.nearest.length > 0 ? -INFINITY : INFINITY),
        ratedBits_(job.likes.count()) {
    for (size_t at = 0; at < users_.count(); at++)
      nearest_.emplace_back(storage_.data() + at * job.nearest.length, job.nearest.length);
    for (auto& rows : targets_.members) {
      std::sort(rows.begin(), rows.end(),
                [&](auto a, auto b) { return job.targetMovies[a] < job.targetMovies[b]; });
    }
    orderTargets();
    findRaters();
  }

  void run() {
    volatile double &shareDone = job_.control[0], &cancelled = job_.control[1];
    std::vector<const float*> vectors;
    for (auto& rows : basis_.members) vectors.push_back(job_.basis.row(rows[0]));
    std::vector<uint32_t> inTurn(vectors.size());
    std::iota(inTurn.begin(), inTurn.end(), 0);
    SweepProducts products(vectors, job_.basis.width, isSymmetric_ ? order_ : inTurn, isSymmetric_);
    Panel panel(job_.basis.width);
    for (size_t first = 0; first < order_.size(); first += kPanel) {
      job_.waitForTurn();
      if (cancelled) throw std::runtime_error("the sweep was cancelled");
      const size_t count = std::min(kPanel, order_.size() - first), threads = job_.threads();
      double scales[kPanel] = {};
      for (size_t j = 0; j < count; j++) {
        const uint32_t row = rowsAt(first + j)[0];
        panel.setColumn(j, job_.targets.row(row));
        scales[j] = job_.targetNorms[row] > 0 ? 1 / job_.targetNorms[row] : 0;
      }
      products.fill(simd_, first / kPanel, panel, scales, threads);
      sweepPanel(first, count, products, threads);
      shareDone = static_cast<double>(first + count) / order_.size();
    }
    for (size_t at = 0; at < users_.count(); at++) {
      const size_t start = users_.indexes[at] * job_.nearest.length;
      nearest_[at].drain(job_.nearest.indexes.data + start, job_.nearest.scores.data + start);
    }
  }

 private:
  // One thread's contenders for the targets of a panel.
  struct Leaders {
    std::vector<Contenders> columns;
    float thresholds[kPanel];
  };

  const std::vector<uint32_t>& rowsAt(size_t place) const {
    return targets_.members[order_[place]];
  }

  // Those nearest to the usual taste come first, so that users' thresholds rise early.
  void orderTargets() {
    order_.resize(targets_.count());
    std::iota(order_.begin(), order_.end(), 0);
    if (!isSymmetric_) return;
    std::vector<double> likeCounts(basis_.count()), usual(job_.basis.width), closeness;
    for (size_t i = 0; i < users_.offsets.back(); i++) likeCounts[users_.rows[i]]++;
    for (size_t slot = 0; slot < basis_.count(); slot++) {
      const float* vector = job_.basis.row(basis_.members[slot][0]);
      for (size_t k = 0; k < usual.size(); k++) usual[k] += likeCounts[slot] * vector[k];
    }
    for (auto& rows : basis_.members) {
      const double norm = job_.targetNorms[rows[0]];
      closeness.push_back(
          norm > 0 ? simd_.dot(job_.basis.row(rows[0]), usual.data(), usual.size()) / norm : 0);
    }
    std::stable_sort(order_.begin(), order_.end(),
                     [&](auto a, auto b) { return closeness[a] > closeness[b]; });
  }

  void findRaters() {
    std::vector<uint32_t> placeOf;
    for (size_t place = 0; place < order_.size(); place++) {
      for (uint32_t row : rowsAt(place)) {
        const size_t movie = job_.targetMovies[row];
        if (movie >= placeOf.size()) placeOf.resize(movie + 1, kNoIndex);
        placeOf[movie] = place;
      }
    }
    ByColumn sorted(job_.rated, {placeOf.data(), placeOf.size()}, order_.size(), job_.threads());
    uint32_t* raters = raters_ = ratersBuffer_.reserve(sorted.starts.back());
    sorted.visit([=](uint32_t to, uint32_t user, uint32_t) { raters[to] = user; });
    raterStarts_ = std::move(sorted.starts);
  }

  void sweepPanel(size_t first, size_t count, const SweepProducts& products, size_t threads) {
    std::fill(ratedBits_.begin(), ratedBits_.end(), 0);
    for (size_t j = 0; j < count; j++) {
      for (size_t i = raterStarts_[first + j]; i < raterStarts_[first + j + 1]; i++)
        ratedBits_[raters_[i]] |= 1u << j;
    }
    Leaders fresh{std::vector<Contenders>(count, Contenders(job_.topUsers.length)), {}};
    for (size_t j = 0; j < kPanel; j++) fresh.thresholds[j] = j < count ? -INFINITY : INFINITY;
    std::vector<Leaders> byThread(threads, fresh);
    const CoarsePanel& coarse = products.coarse;
    const uint32_t inUse = UINT32_MAX >> (kPanel - count);

    parallelFor(users_.count(), 1024, threads, [&](size_t at, size_t end, size_t thread) {
      Leaders& leaders = byThread[thread];
      const PanelScan scan{coarse.cells,         users_.offsets.data(),  users_.rows,
                           users_.scales.data(), userThresholds_.data(), leaders.thresholds,
                           float(coarse.step),   float(coarse.limit)};
      for (Reach reach; at < end; at++) {
        const bool isBounded = users_.liked(at).size <= CoarsePanel::kMostRows;
        if (!isBounded)
          reach.ofUser = reach.ofColumns = inUse;
        else if ((at = simd_.nextReaching(scan, at, end, reach)) == end)
          break;
        if (reach.ofUser & inUse && job_.nearest.length > 0)
          offerTargets(at, first, reach.ofUser & inUse, products.exact);
        const float slack = 2 * scan.step * users_.liked(at).size * users_.scales[at];
        for (uint32_t bits = reach.ofColumns & inUse; bits; bits &= bits - 1) {
          const size_t j = __builtin_ctz(bits);
          const float upper =
              isBounded ? reach.bounds[j] : users_.similarity(at, products.exact, j);
          const bool hasRated = ratedBits_[users_.indexes[at]] >> j & 1;
          leaders.thresholds[j] =
              leaders.columns[j].offer({upper, upper - slack, uint32_t(at), hasRated});
        }
      }
    });
    parallelFor(count, 2, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t j = begin; j < end; j++) writeLeaders(first, j, byThread, products.exact);
    });
  }

  void offerTargets(size_t at, size_t first, uint32_t bits, const double* exact) {
    BestList<float>& best = nearest_[at];
    const Span<uint32_t> liked = users_.liked(at);
    // Whole rows cost about as much as three single columns.
    const bool isWhole = (bits & (bits - 1)) && __builtin_popcount(bits) > 2;
    double sums[kPanel];
    if (isWhole) simd_.sumPanelRows(exact, liked.data, nullptr, liked.size, sums);
    for (; bits; bits &= bits - 1) {
      const size_t j = __builtin_ctz(bits);
      const float similarity =
          isWhole ? float(sums[j] / users_.norms[at]) : users_.similarity(at, exact, j);
      if (similarity < best.threshold()) continue;
      const auto& rows = rowsAt(first + j);
      for (size_t i = 0; i < std::min(rows.size(), job_.nearest.length); i++)
        best.offer({similarity, job_.targetMovies[rows[i]]});
    }
    userThresholds_[at] = best.threshold();
  }

  void writeLeaders(size_t first, size_t j, std::vector<Leaders>& byThread,
                    const double* exact) const {
    Contenders& all = byThread[0].columns[j];
    for (size_t thread = 1; thread < byThread.size(); thread++) {
      for (auto& entry : byThread[thread].columns[j].entries) all.offer(entry);
    }
    all.prune();
    std::vector<Scored<float>> sorted;
    for (auto& entry : all.entries)
      sorted.push_back({users_.similarity(entry.at, exact, j), users_.indexes[entry.at]});
    std::sort(sorted.begin(), sorted.end());
    const auto& rows = rowsAt(first + j);
    for (uint32_t row : rows) {
      job_.topUsers.write(row, sorted, [](uint32_t) { return true; });
      job_.topUnrated.write(row, sorted, [&](uint32_t user) {
        if (!(ratedBits_[user] >> j & 1)) return true;
        const Span<uint32_t> seen = job_.rated.row(user);
        return rows.size() > 1 &&
               !std::binary_search(seen.begin(), seen.end(), job_.targetMovies[row]);
      });
    }
  }

  const SweepJob<Target>& job_;
  const Simd& simd_;
  const bool isSymmetric_;
  DistinctRows targets_, basis_;
  SweepUsers users_;
  std::vector<Scored<float>> storage_;
  std::vector<BestList<float>> nearest_;
  std::vector<float> userThresholds_;
  // For each user, a bit for each target of the panel that they have rated.
  std::vector<uint32_t> ratedBits_;
  std::vector<uint32_t> order_, raterStarts_;
  AlignedBuffer<uint32_t> ratersBuffer_;
  uint32_t* raters_ = nullptr;
};

template <typename Target>
double SweepJob<Target>::operator()(const Simd& simd) const {
  Sweeper<Target>(*this, simd).run();
  return 0;
}

}  // namespace

Job sweep(const Arguments& arguments) {
  if (arguments.array<double>("wideTargets", true).data)
    return SweepJob<double>(arguments, "wideTargets");
  return SweepJob<float>(arguments, "targets");
}

}  // namespace usher
