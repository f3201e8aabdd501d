#pragma once

#include "jobs.h"
#include "parallel.h"

namespace usher {

// Every row of `left` against up to kPanel rows of `right`, in float64.
class PanelProduct {
 public:
  PanelProduct(Matrix<float> left, Matrix<float> right, size_t threads)
      : left_(left),
        right_(right),
        threads_(threads),
        panel_(left.width * kPanel),
        products_(left.rows * kPanel + kLine),
        widened_(threads) {}

  // Returns left.rows × kPanel products. `scales`, if given, has a factor for each row of `right`.
  const double* against(const Simd& simd, size_t first, const double* scales) {
    const size_t depth = left_.width, count = std::min(kPanel, right_.rows - first);
    if (count < kPanel) std::fill(panel_.begin(), panel_.end(), 0);
    for (size_t j = 0; j < count; j++) {
      const double scale = scales ? scales[first + j] : 1;
      for (size_t k = 0; k < depth; k++) panel_[k * kPanel + j] = right_.row(first + j)[k] * scale;
    }
    // The sweep reads these rows at random, so each should span as few cache lines as it can.
    double* products = products_.data();
    while (reinterpret_cast<uintptr_t>(products) % (kLine * sizeof(double))) products++;

    parallelFor(left_.rows, 256, threads_, [&](size_t begin, size_t end, size_t thread) {
      std::vector<double>& widened = widened_[thread];
      std::fill(products + begin * kPanel, products + end * kPanel, 0);
      for (size_t row = begin; row < end; row += kTileRows) {
        const size_t rows = std::min(kTileRows, end - row);
        widened.assign(rows * depth, 0);
        simd.addRow(left_.row(row), rows * depth, widened.data());
        simd.multiplyAdd({widened.data(), depth, 1, panel_.data(), kPanel, products + row * kPanel,
                          kPanel, rows, depth, kPanel});
      }
    });
    return products;
  }

 private:
  static constexpr size_t kLine = 8, kTileRows = 4;

  Matrix<float> left_, right_;
  size_t threads_;
  std::vector<double> panel_, products_;
  std::vector<std::vector<double>> widened_;
};

}  // namespace usher
