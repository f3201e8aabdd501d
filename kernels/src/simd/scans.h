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
    if (reach * s.remainingNorms[i] + s.remainingOffsets[i] < threshold) break;
    const double needed = threshold - s.offsets[i];
    const double bound = reach * s.norms[i];
    if (bound < needed) continue;
    const float* row = s.factors + i * s.stride;
    Floats sum = {};
    for (size_t k = 0; k < s.stride; k += kFloats) sum += load(row + k) * load(s.query + k);
    if (sumLanes(sum) + kSlack * bound >= needed) return i;
  }
  return s.count;
}

USHER_INLINE uint32_t bitsOf(Integers holds) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return __builtin_ia32_movmskps256((Floats)holds);
#else
  static constexpr uint32_t kBits[16] = {1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  return sumHalves<uint32_t, kVectorBytes>((Words)holds & loadAs<Words>(kBits));
#endif
}

size_t nextReaching(const PanelScan& scan, size_t from, size_t end, Reach& reach) {
  constexpr size_t kHalf = kPanel / 2, kVectors = kHalf / kFloats;
  const PanelScan s = scan;
  for (size_t user = from; user < end; user++) {
    Words wholes[kVectors] = {}, highs[kVectors] = {};
    const size_t first = s.offsets[user], last = s.offsets[user + 1];
    for (size_t j = first; j < last; j++) {
      __builtin_prefetch(s.cells + s.rows[j + kRowsAhead] * kHalf);
#pragma GCC unroll 4
      for (size_t i = 0; i < kVectors; i++) {
        const Words words = loadAs<Words>(s.cells + s.rows[j] * kHalf + i * kFloats);
        wholes[i] += words;
        highs[i] += words >> 16;
      }
    }
    const float scale = s.step * s.scales[user];
    const float offset = -s.limit * static_cast<int32_t>(last - first) * s.scales[user];
    Floats bounds[2 * kVectors];
    Integers any = {};
#pragma GCC unroll 8
    for (size_t i = 0; i < 2 * kVectors; i++) {
      const Words sums = i < kVectors ? wholes[i] - (highs[i] << 16) : highs[i - kVectors];
      bounds[i] = __builtin_convertvector((Integers)sums, Floats) * scale + offset;
      any |= (bounds[i] >= s.userThresholds[user]) |
             (bounds[i] >= load(s.columnThresholds + i * kFloats));
    }
    if (!bitsOf(any)) continue;
    uint32_t ofUser = 0, ofColumns = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < 2 * kVectors; i++) {
      store(reach.bounds + i * kFloats, bounds[i]);
      ofUser |= bitsOf(bounds[i] >= s.userThresholds[user]) << i * kFloats;
      ofColumns |= bitsOf(bounds[i] >= load(s.columnThresholds + i * kFloats)) << i * kFloats;
    }
    reach.ofUser = ofUser;
    reach.ofColumns = ofColumns;
    return user;
  }
  return end;
}

void dotBand(const uint8_t* band, const uint32_t* columns, const float* weights, size_t count,
             float* out) {
  constexpr size_t kVectors = kBandRows / kVectorBytes, kAhead = 24;
  // A lane holds the levels of four rows. Each is masked where it lies, and scaled down at the end.
  Floats sums[kVectors][4] = {};
  for (size_t j = 0; j < count; j++) {
    if (j + kAhead < count) __builtin_prefetch(band + columns[j + kAhead] * kBandRows);
#pragma GCC unroll 4
    for (size_t i = 0; i < kVectors; i++) {
      const Words words = loadAs<Words>(band + columns[j] * kBandRows + i * kVectorBytes);
#pragma GCC unroll 4
      for (size_t byte = 0; byte < 4; byte++) {
        const Words levels = byte < 3 ? words & (255u << 8 * byte) : words >> 24;
        sums[i][byte] += weights[j] * __builtin_convertvector((Integers)levels, Floats);
      }
    }
  }
  constexpr float kScales[4] = {1, 0x1p-8f, 0x1p-16f, 1};
  for (size_t row = 0; row < kBandRows; row++)
    out[row] = sums[row / kVectorBytes][row % 4][row / 4 % kFloats] * kScales[row % 4];
}

// Compilers turn this into 16-bit multiply-adds.
USHER_INLINE int32_t dotLevels(const uint8_t* row, const int16_t* query, size_t length) {
  int32_t sum = 0;
  for (size_t i = 0; i < length; i++) sum += static_cast<int16_t>(row[i]) * query[i];
  return sum;
}

void dotLevelRows(const uint8_t* levels, size_t width, const uint32_t* rows, size_t count,
                  const int16_t* query, int32_t shift, float step, float* out) {
  const auto each = [&](size_t length) __attribute__((always_inline)) {
    for (size_t j = 0; j < count; j++) {
      const uint8_t* later = levels + rows[j + 8 < count ? j + 8 : j] * length;
      for (size_t i = 0; i < length; i += 64) __builtin_prefetch(later + i);
      out[j] = step * (dotLevels(levels + rows[j] * length, query, length) - shift);
    }
  };
  // At the usual widths, the loop is unrolled.
  if (width == 64) return each(64);
  if (width == 384) return each(384);
  each(width);
}

}  // namespace
}  // namespace usher
