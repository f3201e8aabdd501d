#pragma once

#include "aligned-buffer.h"
#include "jobs.h"
#include "parallel.h"

namespace usher {

// Every row of `left` against up to kPanel rows of `right`, in float64.
class PanelProduct {
 public:
  PanelProduct(Matrix<float> left, Matrix<float> right, size_t threads)
      : left_(left), right_(right), threads_(threads), widened_(threads) {}

  // Returns left.rows × kPanel products. `scales`, if given, has a factor for each row of `right`.
  const double* against(const Simd& simd, size_t first, const double* scales) {
    const size_t depth = left_.width, count = std::min(kPanel, right_.rows - first);
    double* panel = panel_.reserve(depth * kPanel);
    if (count < kPanel) std::fill_n(panel, depth * kPanel, 0);
    for (size_t j = 0; j < count; j++) {
      const double scale = scales ? scales[first + j] : 1;
      for (size_t k = 0; k < depth; k++) panel[k * kPanel + j] = right_.row(first + j)[k] * scale;
    }
    double* products = products_.reserve(left_.rows * kPanel);

    parallelFor(left_.rows, 256, threads_, [&](size_t begin, size_t end, size_t thread) {
      double* widened = widened_[thread].reserve(kTileRows * depth);
      std::fill(products + begin * kPanel, products + end * kPanel, 0);
      for (size_t row = begin; row < end; row += kTileRows) {
        const size_t rows = std::min(kTileRows, end - row);
        std::fill_n(widened, rows * depth, 0);
        simd.addRow(left_.row(row), rows * depth, widened);
        simd.multiplyAdd({widened, depth, 1, panel, kPanel, products + row * kPanel, kPanel, rows,
                          depth, kPanel});
      }
    });
    return products;
  }

 private:
  static constexpr size_t kTileRows = 4;

  Matrix<float> left_, right_;
  size_t threads_;
  AlignedBuffer<double> panel_, products_;
  std::vector<AlignedBuffer<double>> widened_;
};

}  // namespace usher
