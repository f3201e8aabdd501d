// The blend's inputs that are no source's score. `facts.ts` names the columns.
#include <algorithm>

#include "jobs.h"

namespace usher {

Job describeFacts(const Arguments& arguments) {
  constexpr size_t kFacts = 16, kFades = 3, kShared = 6;
  const auto candidates = arguments.array<uint32_t>("candidates");
  const auto records = arguments.matrix<float>("records", 4);
  const auto firstDays = arguments.array<uint32_t>("firstDays", true);
  const auto counts = arguments.array<double>("counts", !firstDays.data);
  const auto person = arguments.sized<float>("person", 3 + kShared);
  const auto features = arguments.matrix<float>("features", arguments.whole("width", kFacts));
  require(features.rows == candidates.size, "the features do not fit");
  const bool hasTrend = firstDays.data;
  require(!hasTrend || std::min(firstDays.size, counts.size / kFades) >= records.rows,
          "the trend does not fit");

  return [=](const Simd&) {
    for (uint32_t movie : candidates) {
      require(movie < records.rows, "an index is out of range");
      __builtin_prefetch(records.row(movie));
      if (!hasTrend) continue;
      __builtin_prefetch(&firstDays[movie]);
      __builtin_prefetch(&counts[movie * kFades]);
      __builtin_prefetch(&counts[movie * kFades + kFades - 1]);
    }
    const float day = person[0], usualYear = person[1], usualFame = person[2];
    for (size_t j = 0; j < candidates.size; j++) {
      const size_t movie = candidates[j];
      const float* record = records.row(movie);
      const float years = std::abs(record[2] - usualYear);
      const float age = hasTrend && firstDays[movie] ? day - firstDays[movie] : 0;
      float* row = features.row(j) + features.width - kFacts;
      row[0] = 1;
      row[2] = record[0];
      row[3] = std::abs(record[0] - usualFame);
      row[4] = record[1];
      row[5] = std::sqrt(years > 0 ? years : 0);
      row[6] = std::copysign(std::sqrt(std::sqrt(std::abs(age))), age);
      for (size_t fade = 0; fade < kFades; fade++)
        row[7 + fade] = hasTrend ? std::log(1 + float(counts[movie * kFades + fade])) : 0;
      std::copy_n(&person[3], kShared, row + 7 + kFades);
    }
    return 0;
  };
}

}  // namespace usher
