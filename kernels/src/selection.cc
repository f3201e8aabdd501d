// Exact top-k searches.
#include "best-list.h"
#include "jobs.h"

namespace usher {

Job topScores(const Arguments& arguments) {
  const size_t stride = factorStride(arguments);
  const auto factors = arguments.matrix<float>("factors", stride);
  const auto labels = arguments.sized<uint32_t>("labels", factors.rows);
  const auto norms = arguments.sized<float>("norms", factors.rows);
  const auto remainingNorms = arguments.sized<float>("remainingNorms", factors.rows);
  const auto offsets = arguments.sized<double>("offsets", factors.rows);
  const auto remainingOffsets = arguments.sized<double>("remainingOffsets", factors.rows);
  const auto query = arguments.sized<float>("query", stride);
  const auto allowed = arguments.array<uint8_t>("allowed", true);
  const auto excluded = arguments.array<uint32_t>("excluded");
  const auto outLabels = arguments.array<uint32_t>("outLabels");
  const auto outScores = arguments.sized<double>("outScores", outLabels.size);
  const double constant = arguments.number("constant");
  const double low = arguments.number("low"), high = arguments.number("high");

  return [=](const Simd& simd) {
    // In order and in float64, as TypeScript adds, so that both give the very same number.
    const auto exactDot = [&](const float* row) {
      double sum = 0;
      for (size_t k = 0; k < stride; k++) sum += static_cast<double>(row[k]) * query[k];
      return sum;
    };
    const double queryNorm = std::sqrt(exactDot(query.data));
    const FactorScan scan{factors.data,        stride,       factors.rows,          norms.data,
                          remainingNorms.data, offsets.data, remainingOffsets.data, query.data,
                          queryNorm};
    std::vector<Scored<double>> storage(outLabels.size);
    BestList<double> best(storage.data(), storage.size());
    double threshold = -INFINITY;
    for (size_t i = 0; (i = simd.nextContender(scan, i, threshold)) < factors.rows; i++) {
      const uint32_t label = labels[i];
      if (allowed.data && (label >= allowed.size || !allowed[label])) continue;
      if (std::binary_search(excluded.begin(), excluded.end(), label)) continue;
      const double score = constant + offsets[i] + exactDot(factors.row(i));
      best.offer({std::min(std::max(score, low), high), label});
      // Anything may be clamped up to `low`. The margin covers the rounding of the sum above.
      if (best.threshold() > low)
        threshold = best.threshold() - constant - 1e-9 * (1 + std::abs(best.threshold()));
    }
    return best.drain(outLabels.data, outScores.data);
  };
}

Job selectTop(const Arguments& arguments) {
  const auto scores = arguments.array<float>("scores");
  const auto out = arguments.array<uint32_t>("out");
  const double least = arguments.number("least");

  return [=](const Simd&) {
    // Whenever the buffer fills, its worse part goes, and the cut rises.
    const size_t capacity = 2 * out.size + 256;
    std::vector<Scored<float>> kept;
    const auto keepBest = [&] {
      std::nth_element(kept.begin(), kept.begin() + out.size, kept.end());
      const float firstDropped = kept[out.size].score;
      kept.resize(out.size);
      return firstDropped;
    };
    float cut = -INFINITY;
    // Counted apart, which the compiler vectorises, and a block with nothing to keep is skipped.
    float lowest = std::max(least, static_cast<double>(std::numeric_limits<float>::lowest()));
    if (lowest < least) lowest = std::nextafter(lowest, INFINITY);
    size_t total = 0;
    for (size_t first = 0; first < scores.size; first += 64) {
      const float* block = scores.data + first;
      const size_t size = std::min<size_t>(64, scores.size - first);
      uint32_t qualifying = 0, aboveCut = 0;
      for (size_t i = 0; i < size; i++) {
        qualifying += block[i] >= lowest;
        aboveCut += block[i] > cut;
      }
      total += qualifying;
      for (size_t i = 0; qualifying && aboveCut && i < size; i++) {
        if (!(block[i] >= lowest && block[i] > cut)) continue;
        kept.push_back({block[i], static_cast<uint32_t>(first + i)});
        if (kept.size() == capacity) cut = keepBest();
      }
    }
    if (kept.size() > out.size) keepBest();
    std::sort(kept.begin(), kept.end());
    for (size_t i = 0; i < kept.size(); i++) out[i] = kept[i].index;
    return total;
  };
}

}  // namespace usher
