// The sum of chosen sparse rows of one length, each at its own strength.
#include <algorithm>

#include "jobs.h"

namespace usher {

Job addWeightedRows(const Arguments& arguments) {
  const size_t length = arguments.whole("length");
  const auto out = arguments.array<double>("out");
  const auto targets = arguments.sized<uint16_t>("targets", out.size * length);
  const auto weights = arguments.sized<float>("weights", targets.size);
  const auto rowOf = arguments.array<uint32_t>("rowOf");
  const auto chosen = arguments.array<uint32_t>("chosen");
  const auto strengths = arguments.sized<float>("strengths", chosen.size);
  const double share = arguments.number("share");

  return [=](const Simd&) {
    double* const sums = out.data;
    const size_t size = out.size;
    std::fill_n(sums, size, 0);
    for (size_t j = 0; j < chosen.size; j++) {
      require(chosen[j] < rowOf.size, "a row index is out of range");
      const size_t row = rowOf[chosen[j]];
      const double strength = strengths[j] * share;
      if (row >= size || strength == 0) continue;
      const uint16_t* rowTargets = &targets[row * length];
      const float* rowWeights = &weights[row * length];
#pragma GCC unroll 8
      for (size_t i = 0, count = length; i < count; i++) {
        const size_t target = rowTargets[i];
        require(target < size, "a column index is out of range");
        sums[target] += strength * rowWeights[i];
      }
    }
    return 0;
  };
}

}  // namespace usher
