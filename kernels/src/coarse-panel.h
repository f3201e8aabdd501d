#pragma once

#include <algorithm>

#include "aligned-buffer.h"
#include "simd/simd.h"

namespace usher {

// A panel of products rounded up to 16 bits. A row is then one cache line instead of four, and a
// sum of rows is a tight upper bound of the true sum.
class CoarsePanel {
 public:
  // `limit` bounds the size of every product.
  CoarsePanel(size_t rows, double limit)
      : cells_(buffer_.reserve(rows * kPanel / 2)),
        limit_(limit),
        step_(limit > 0 ? limit / 32766 : 1) {}

  void setRows(const double* products, size_t begin, size_t end) {
    const double perStep = 1 / step_;
    const auto level = [&](double product) {
      return static_cast<uint32_t>(
          static_cast<int32_t>(std::clamp((product + limit_) * perStep + 1.5, 0.0, 65535.0)));
    };
    for (size_t row = begin; row < end; row++) {
      const double* from = products + row * kPanel;
      for (size_t j = 0; j < kPanel / 2; j++) {
        cells_[row * kPanel / 2 + j] = level(from[j]) | level(from[j + kPanel / 2]) << 16;
      }
    }
  }

  // A bit for each column where scale · Σ rows may reach its own threshold or the shared one.
  uint32_t contenders(const Simd& simd, const uint32_t* rows, size_t count, double scale,
                      const float* thresholds, float sharedThreshold) const {
    if (count >= 1 << 15) return UINT32_MAX;  // The sums would overflow.
    return simd.reachingColumns(cells_, rows, count, step_ * scale, -limit_ * count * scale,
                                thresholds, sharedThreshold);
  }

 private:
  AlignedBuffer<uint32_t> buffer_;
  uint32_t* cells_;
  double limit_, step_;
};

}  // namespace usher
