// The filters at the heart of the two searches. Each rejects almost everything that it sees.
#pragma once

#include "vectors.h"

namespace usher {
namespace {

size_t nextContender(const FactorScan& s, size_t from, double threshold) {
  // Above the worst float32 error of a dot product of kMaxStride terms, relative to the two norms.
  constexpr double kSlack = 1e-4;
  const double reach = s.queryNorm * (1 + kSlack);
  for (size_t i = from; i < s.count; i++) {
    const bool hasOffset = i < s.offsetCount;
    if (!hasOffset || s.remainingOffsets) {
      const double remaining = hasOffset ? s.remainingOffsets[i] : 0;
      if (reach * s.remainingNorms[i] + remaining < threshold) break;
    }
    const double needed = threshold - (hasOffset ? s.offsets[i] : 0);
    const double bound = reach * s.norms[i];
    if (bound < needed) continue;
    const float* row = s.factors + i * s.stride;
    Floats sum = {};
    for (size_t k = 0; k < s.stride; k += kFloats) sum += load(row + k) * load(s.query + k);
    if (sumLanes(sum) + kSlack * bound >= needed) return i;
  }
  return s.count;
}

bool sumPanelRows(const double* panel, const uint32_t* rows, size_t count, double scale,
                  const float* thresholds, float sharedThreshold, float* out) {
  Doubles sums[kPanel / kDoubles] = {};
  for (size_t j = 0; j < count; j++) {
    const double* row = panel + rows[j] * kPanel;
#pragma GCC unroll 16
    for (size_t i = 0; i < kPanel / kDoubles; i++) sums[i] += load(row + i * kDoubles);
  }
  using Lanes = VectorOf<int32_t, kVectorBytes / 2>::Type;
  Lanes reached = {};
#pragma GCC unroll 16
  for (size_t i = 0; i < kPanel / kDoubles; i++) {
    const HalfFloats rounded = __builtin_convertvector(sums[i] * scale, HalfFloats);
    store(out + i * kDoubles, rounded);
    reached |=
        (rounded >= loadAs<HalfFloats>(thresholds + i * kDoubles)) | (rounded >= sharedThreshold);
  }
  return sumHalves<int32_t, kVectorBytes / 2>(reached) != 0;
}

}  // namespace
}  // namespace usher
