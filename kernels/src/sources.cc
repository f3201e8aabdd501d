// The first stage of the ranker: what each source makes of one history.
#include <algorithm>
#include <cstring>

#include "aligned-buffer.h"
#include "jobs.h"

namespace usher {
namespace {

// Reads a workspace. Its arrays have a spare slot, to which the branch-free loop may write.
struct Workspace {
  explicit Workspace(const Arguments& arguments)
      : slotOf(arguments.array<uint32_t>("slotOf")),
        capacity(slotOf.size + 1),
        movies(arguments.sized<uint32_t>("movies", capacity)),
        extent(arguments.sized<uint32_t>("extent", 2)),
        totals(arguments.sized<float>("totals", capacity)),
        sums(arguments.matrix<float>("sums", capacity * kLanes)),
        maxima(arguments.sized<float>("maxima", sums.rows * kLanes)) {
    require(extent[0] <= extent[1] && extent[1] < capacity, "the workspace is damaged");
  }

  Span<uint32_t> slotOf;
  size_t capacity;
  Span<uint32_t> movies, extent;
  Span<float> totals;
  Matrix<float> sums;
  Span<float> maxima;
};

void requireBelow(Span<uint32_t> indexes, size_t limit) {
  uint32_t greatest = 0;
  for (uint32_t index : indexes) greatest = std::max(greatest, index);
  require(indexes.size == 0 || greatest < limit, "an index is out of range");
}

// Floats as integers of the same order, and back.
uint32_t ordinalOf(float value) {
  uint32_t bits;
  value += 0.0f;
  std::memcpy(&bits, &value, sizeof bits);
  return bits >> 31 ? ~bits : bits | 0x80000000;
}

float floatAt(uint32_t ordinal) {
  const uint32_t bits = ordinal >> 31 ? ordinal & 0x7fffffff : ~ordinal;
  float value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// A value within 1% of the highest that `count` of these reach; NaN if none is. Counting for each
// bit has no branch to mispredict, and is several times as quick as a selection.
float reachedBy(const std::vector<float>& values, size_t count) {
  uint32_t found = 0;
  for (uint32_t bit = 0x80000000; bit >= 0x10000; bit >>= 1) {
    const float tried = floatAt(found | bit);
    uint32_t reaching = 0;
    for (float value : values) reaching += value >= tried;
    found |= reaching >= count ? bit : 0;
  }
  return floatAt(found);
}

// The movies of the best `count` unseen slots whose scores are above `floor`, best first.
// `scores` is by slot.
std::vector<uint32_t> bestMovies(const Workspace& space, size_t count, const float* scores,
                                 float floor) {
  const size_t first = space.extent[0], end = space.extent[1];
  // Slots are dealt into groups. At least `count` scores reach the `count`th best of the groups'
  // bests, and few more do. This is done in vectors, and spares most of the sorting.
  const size_t groups = 2 * count + kBlock;
  std::vector<float> bests(groups, floor);
  for (size_t start = first; start < end; start += groups) {
    for (size_t i = 0, size = std::min(groups, end - start); i < size; i++)
      bests[i] = scores[start + i] > bests[i] ? scores[start + i] : bests[i];
  }
  const float least = std::fmax(reachedBy(bests, count), std::nextafter(floor, INFINITY));

  thread_local std::vector<uint64_t> room;
  if (room.size() <= end) room.resize(end + 1);
  uint64_t* kept = room.data();
  size_t size = 0;
  for (size_t slot = first; slot < end; slot++) {
    kept[size] = slot;
    size += scores[slot] >= least;
  }
  // A score and its movie as one integer that sorts best first, which is twice as quick to compare.
  for (size_t i = 0; i < size; i++)
    kept[i] = uint64_t{~ordinalOf(scores[kept[i]])} << 32 | space.movies[kept[i]];
  if (size > 2 * count) std::nth_element(kept, kept + count, kept + size), size = count;
  std::sort(kept, kept + size);
  return {kept, kept + std::min(size, count)};
}

// Room for a score per slot.
float* slotScores(const Workspace& space) {
  thread_local AlignedBuffer<float> room;
  return room.reserve(space.capacity);
}

}  // namespace

Job spread(const Arguments& arguments) {
  const Workspace space(arguments.group("workspace"));
  const Arguments tables = arguments.group("tables");
  const auto offsets = tables.array<uint32_t>("offsets");
  const auto columns = tables.array<uint32_t>("columns");
  const auto weights = tables.sized<float>("weights", columns.size);
  const auto plan = arguments.matrix<uint32_t>("plan", 3);
  const auto pickWeights = arguments.sized<float>("pickWeights", plan.rows * kLanes);
  const auto seen = arguments.array<uint32_t>("seen"), extra = arguments.array<uint32_t>("extra");
  const auto history = arguments.array<uint32_t>("movies");
  const auto eventWeights = arguments.sized<float>("weights", history.size * kLanes);
  require(plan.rows == space.sums.rows && offsets.size > 0, "the plan does not fit");
  const SparseRows rows{
      {offsets.data, offsets.size - 1}, {offsets.data + 1, offsets.size - 1}, columns};

  return [=](const Simd& simd) {
    const size_t movieCount = space.slotOf.size;
    for (auto movies : {seen, extra, history}) requireBelow(movies, movieCount);
    uint32_t& used = space.extent[1];
    requireBelow({space.movies.data, used}, movieCount);
    for (uint32_t movie : Span<uint32_t>{space.movies.data, used}) space.slotOf[movie] = kNoIndex;
    for (size_t i = 0; i < plan.rows; i++) std::fill_n(space.sums.row(i), used * kLanes, 0.0f);
    used = space.extent[0] = 0;
    const auto admit = [&](Span<uint32_t> movies) {
      for (uint32_t movie : movies) {
        if (space.slotOf[movie] >= used) space.movies[space.slotOf[movie] = used++] = movie;
      }
    };
    admit(seen);
    space.extent[0] = used;
    admit(extra);

    thread_local std::vector<float> laneTotals;
    laneTotals.clear();
    const Slots slots{space.slotOf.data, space.movies.data};
    // Rows lie far apart, so the offsets of all that the history names are fetched at once.
    for (size_t channel = 0; channel < plan.rows; channel++) {
      const uint32_t* step = plan.row(channel);
      for (size_t j = 0; step[2] == kNoIndex && j < std::min<size_t>(step[1], history.size); j++)
        __builtin_prefetch(offsets.data + step[0] * movieCount + history[j], 0, 2);
    }
    for (size_t channel = 0; channel < plan.rows; channel++) {
      const size_t first = plan.row(channel)[0] * movieCount, depth = plan.row(channel)[1];
      const uint32_t from = plan.row(channel)[2];
      // The rows lie far apart, so their offsets and then their entries are fetched ahead.
      const auto addRows = [&](const uint32_t* movies, size_t count, auto strengthOf) {
        constexpr size_t kAhead = 3;
        for (size_t j = 0; j < count; j++) __builtin_prefetch(offsets.data + first + movies[j]);
        for (size_t j = 0; j < count + kAhead; j++) {
          const Span<uint32_t> later = j < count ? rows.row(first + movies[j]) : Span<uint32_t>{};
          for (size_t i = 0; i < later.size; i += kBlock) {
            __builtin_prefetch(later.data + i);
            __builtin_prefetch(&weights[later.data - columns.data + i]);
          }
          if (j < kAhead) continue;
          const Span<uint32_t> row = rows.row(first + movies[j - kAhead]);
          require(simd.greatestIndex(row.data, row.size) < movieCount, "an index is out of range");
          used = simd.spreadRow(row.data, &weights[row.data - columns.data], row.size,
                                strengthOf(j - kAhead), slots, used, space.sums.row(channel));
        }
      };
      if (from == kNoIndex) {
        addRows(history.data, std::min(depth, history.size),
                [&](size_t j) { return &eventWeights[j * kLanes]; });
      } else {
        require(from < channel, "a second hop must follow its first");
        const float* sums = space.sums.row(from);
        float shares[kLanes];
        for (size_t i = 0; i < kLanes; i++)
          shares[i] = 1 / (space.maxima[from * kLanes + i] + 1e-9f);
        float* scores = slotScores(space);
        for (size_t slot = space.extent[0], end = used; slot < end; slot++) {
          float sum = 0;
          for (size_t i = 0; i < kLanes; i++) sum += sums[slot * kLanes + i] * shares[i];
          scores[slot] = sum;
        }
        const auto seeds = bestMovies(space, depth, scores, 0);
        addRows(seeds.data(), seeds.size(),
                [&](size_t j) { return sums + space.slotOf[seeds[j]] * kLanes; });
      }
      const size_t unseen = space.extent[0] * kLanes;
      laneTotals.resize(used * kLanes);
      simd.addNormalised(space.sums.row(channel) + unseen, used - space.extent[0],
                         &pickWeights[channel * kLanes], &space.maxima[channel * kLanes],
                         laneTotals.data() + unseen);
    }
    laneTotals.resize(used * kLanes);
    for (size_t slot = 0; slot < used; slot++) {
      const float* total = &laneTotals[slot * kLanes];
      space.totals[slot] = (total[0] + total[1]) + (total[2] + total[3]);
    }
    return 0;
  };
}

Job pickCandidates(const Arguments& arguments) {
  const Workspace space(arguments.group("workspace"));
  const auto allowed = arguments.sized<uint8_t>("allowed", space.slotOf.size, true);
  const auto out = arguments.array<uint32_t>("out");

  return [=](const Simd&) {
    float* scores = allowed.data ? slotScores(space) : space.totals.data;
    if (allowed.data) {
      requireBelow({space.movies.data, space.extent[1]}, allowed.size);
      const float penalties[] = {-INFINITY, 0};
      for (size_t slot = space.extent[0], end = space.extent[1]; slot < end; slot++)
        scores[slot] = space.totals[slot] + penalties[allowed[space.movies[slot]] != 0];
    }
    const auto best = bestMovies(space, out.size, scores, -INFINITY);
    std::copy(best.begin(), best.end(), out.data);
    return best.size();
  };
}

Job projectHistory(const Arguments& arguments) {
  const size_t width = factorStride(arguments);
  const auto vectors = arguments.matrix<float>("vectors", width);
  const auto transform = arguments.sized<float>("transform", width * width);
  const auto history = arguments.array<uint32_t>("movies");
  const auto eventWeights = arguments.sized<float>("weights", history.size * kLanes);
  const auto out = arguments.sized<float>("out", kLanes * width);

  return [=](const Simd& simd) {
    requireBelow(history, vectors.rows);
    thread_local AlignedBuffer<float> room;
    float* rows = room.reserve(history.size * width);
    std::vector<float> means(out.size);
    simd.gatherRows(vectors.data, width, history.data, history.size, rows);
    simd.multiplyAddFloats({eventWeights.data, 1, kLanes, rows, width, means.data(), width, kLanes,
                            history.size, width});
    for (size_t lane = 0; lane < kLanes; lane++) {
      float total = 1e-9f;
      for (size_t j = 0; j < history.size; j++) total += std::abs(eventWeights[j * kLanes + lane]);
      for (size_t i = 0; i < width; i++) means[lane * width + i] /= total;
    }
    std::fill(out.begin(), out.end(), 0.0f);
    simd.multiplyAddFloats(
        {means.data(), width, 1, transform.data, width, out.data, width, kLanes, width, width});
    return 0;
  };
}

Job dotQueries(const Arguments& arguments) {
  const size_t width = factorStride(arguments);
  const auto vectors = arguments.matrix<float>("vectors", width);
  const auto queries = arguments.sized<float>("queries", kLanes * width);
  const auto rows = arguments.array<uint32_t>("rows");
  const auto out = arguments.sized<float>("out", rows.size * kLanes);

  return [=](const Simd& simd) {
    requireBelow(rows, vectors.rows);
    simd.dotQueries(vectors.data, width, rows.data, rows.size, queries.data, out.data);
    return 0;
  };
}

Job describeCandidates(const Arguments& arguments) {
  const Workspace space(arguments.group("workspace"));
  const auto candidates = arguments.array<uint32_t>("candidates");
  const auto dense = arguments.array<float>("dense");
  const auto shares = arguments.array<float>("shares");
  const auto scales = arguments.sized<float>("scales", shares.size);
  const auto features =
      arguments.matrix<float>("features", arguments.whole("featureStride", candidates.size));
  const auto out =
      arguments.matrix<float>("out", arguments.whole("width", 2 * shares.size + features.rows));
  const size_t denseCount = dense.size / kLanes / std::max<size_t>(candidates.size, 1);
  require(shares.size % kBlock == 0 && (space.sums.rows + denseCount) * kLanes <= shares.size &&
              out.rows == candidates.size && dense.size == denseCount * candidates.size * kLanes,
          "the inputs do not fit");

  return [=](const Simd& simd) {
    requireBelow(candidates, space.slotOf.size);
    constexpr size_t kBytes = kLanes * sizeof(float);
    for (uint32_t movie : candidates) {
      for (size_t i = 0; space.slotOf[movie] < space.extent[1] && i < space.sums.rows; i++)
        __builtin_prefetch(space.sums.row(i) + size_t{space.slotOf[movie]} * kLanes);
    }
    for (size_t j = 0; j < candidates.size; j++) {
      float* row = out.row(j);
      const size_t slot = space.slotOf[candidates[j]];
      std::fill_n(row, shares.size, 0.0f);
      for (size_t i = 0; slot < space.extent[1] && i < space.sums.rows; i++)
        std::memcpy(row + i * kLanes, space.sums.row(i) + slot * kLanes, kBytes);
      for (size_t i = 0; i < denseCount; i++) {
        std::memcpy(row + (space.sums.rows + i) * kLanes,
                    &dense[(i * candidates.size + j) * kLanes], kBytes);
      }
      simd.compressScores(row, shares.size, shares.data, scales.data);
      for (size_t i = 0; i < features.rows; i++) {
        const float value = features.row(i)[j];
        row[2 * shares.size + i] = std::isnan(value) ? 0 : value;
      }
    }
    return 0;
  };
}

Job log1pInPlace(const Arguments& arguments) {
  const auto values = arguments.array<float>("values");
  return [=](const Simd&) {
    for (float& value : values) value = std::log(1 + value);
    return 0;
  };
}

}  // namespace usher
