#pragma once

#include <algorithm>

#include "aligned-buffer.h"
#include "jobs.h"

namespace usher {

// Up to kPanel vectors as the columns of a matrix, to multiply many rows by, in float64.
class Panel {
 public:
  explicit Panel(size_t depth) : depth_(depth), columns_(buffer_.reserve(depth * kPanel)) {
    clear();
  }

  void clear() { std::fill_n(columns_, depth_ * kPanel, 0); }

  template <typename T>
  void setColumn(size_t j, const T* vector) {
    for (size_t k = 0; k < depth_; k++) columns_[k * kPanel + j] = vector[k];
  }

  // Row k has the k-th entry of every vector.
  const double* row(size_t k) const { return columns_ + k * kPanel; }

  // Writes `count` × kPanel products, for up to kPanel rows.
  void multiply(const Simd& simd, const float* const* rows, size_t count, double* out) const {
    // So that both factors of a step lie in the L1 cache.
    constexpr size_t kStep = 48;
    alignas(64) double widened[4 * kStep];
    std::fill_n(out, count * kPanel, 0);
    for (size_t first = 0; first < depth_; first += kStep) {
      const size_t step = std::min(kStep, depth_ - first);
      for (size_t i = 0; i < count; i += 4) {
        const size_t some = std::min<size_t>(4, count - i);
        for (size_t r = 0; r < some; r++) {
          for (size_t k = 0; k < kStep; k += kBlock)
            __builtin_prefetch(rows[i + r] + first + kStep + k + kBlock - 1, 0, 2);
          simd.widenRow(rows[i + r] + first, step, widened + r * kStep);
        }
        simd.multiplyAdd(
            {widened, kStep, 1, row(first), kPanel, out + i * kPanel, kPanel, some, step, kPanel});
      }
    }
  }

 private:
  size_t depth_;
  AlignedBuffer<double> buffer_;
  double* columns_;
};

}  // namespace usher
