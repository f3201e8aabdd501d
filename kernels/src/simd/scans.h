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

uint32_t reachingColumns(const uint32_t* cells, const uint32_t* rows, size_t count, float scale,
                         float offset, const float* thresholds, float sharedThreshold) {
  constexpr size_t kHalf = kPanel / 2, kVectors = kHalf / kFloats;
  Words wholes[kVectors] = {}, highs[kVectors] = {};
  for (size_t j = 0; j < count; j++) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kVectors; i++) {
      const Words words = loadAs<Words>(cells + rows[j] * kHalf + i * kFloats);
      wholes[i] += words;
      highs[i] += words >> 16;
    }
  }
  static constexpr uint32_t kBits[kHalf] = {1,   2,   4,    8,    16,   32,   64,    128,
                                            256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  const auto reached = [&](Words sums, size_t column) {
    const Floats bounds = __builtin_convertvector((Integers)sums, Floats) * scale + offset;
    const Floats own = load(thresholds + column);
    return bounds >= (own < sharedThreshold ? own : sharedThreshold)
               ? loadAs<Words>(kBits + column % kHalf)
               : Words{};
  };
  Words bits = {};
#pragma GCC unroll 4
  for (size_t i = 0; i < kVectors; i++) {
    bits |= reached(wholes[i] - (highs[i] << 16), i * kFloats) |
            reached(highs[i], kHalf + i * kFloats) << 16;
  }
  return sumHalves<uint32_t, kVectorBytes>(bits);
}

}  // namespace
}  // namespace usher
