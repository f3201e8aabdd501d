// Dense matrix products and the inverse.
#include "panel-product.h"
#include "parallel.h"

namespace usher {
namespace {

constexpr size_t kPivots = 64;

// Gauss-Jordan without pivoting, which a positive definite matrix does not need.
void invertBlock(double* a) {
  for (size_t k = 0; k < kPivots; k++) {
    double* pivotRow = a + k * kPivots;
    require(pivotRow[k] > 0, "the matrix is not positive definite");
    const double inverse = 1 / pivotRow[k];
    pivotRow[k] = 1;
    for (size_t j = 0; j < kPivots; j++) pivotRow[j] *= inverse;
    for (size_t i = 0; i < kPivots; i++) {
      if (i == k) continue;
      double* row = a + i * kPivots;
      const double scale = row[k];
      row[k] = 0;
      for (size_t j = 0; j < kPivots; j++) row[j] -= scale * pivotRow[j];
    }
  }
}

// The symmetric sweep operator on pivots k to k + kPivots, over the lower triangle. With P those
// columns and D their diagonal block: A -= P·D⁻¹·Pᵀ, P = P·D⁻¹, D = -D⁻¹. Sweeping all gives -A⁻¹.
void sweepPivots(const Simd& simd, Matrix<double> a, size_t k, size_t threads) {
  const size_t n = a.rows;
  const auto at = [&](size_t i, size_t j) -> double& { return i >= j ? a.row(i)[j] : a.row(j)[i]; };
  // Pᵀ, as one contiguous kPivots × kPivots tile per block of rows.
  std::vector<double> tiles(n * kPivots), scaled(n * kPivots);
  for (size_t i = 0; i < n; i++) {
    double* tile = &tiles[i / kPivots * kPivots * kPivots];
    for (size_t j = 0; j < kPivots; j++) tile[j * kPivots + i % kPivots] = at(i, k + j);
  }
  std::vector<double> negatedInverse(&tiles[k * kPivots], &tiles[k * kPivots] + kPivots * kPivots);
  invertBlock(negatedInverse.data());
  for (double& value : negatedInverse) value = -value;

  parallelFor(n, kPivots, threads, [&](size_t fromEnd, size_t, size_t) {
    const size_t i = n - kPivots - fromEnd;  // The longest rows go first.
    double* w = &scaled[i * kPivots];
    simd.multiplyAdd({&tiles[i * kPivots], 1, kPivots, negatedInverse.data(), kPivots, w, kPivots,
                      kPivots, kPivots, kPivots});
    for (size_t j = 0; j <= i; j += kPivots) {
      simd.multiplyAdd({w, kPivots, 1, &tiles[j * kPivots], kPivots, a.row(i) + j, n, kPivots,
                        kPivots, kPivots});
    }
  });
  for (size_t i = 0; i < n; i++) {
    const bool isPivot = i >= k && i < k + kPivots;
    for (size_t j = 0; j < kPivots; j++) {
      at(i, k + j) = isPivot ? negatedInverse[(i - k) * kPivots + j] : -scaled[i * kPivots + j];
    }
  }
}

}  // namespace

Job invert(const Arguments& arguments) {
  const size_t size = arguments.whole("size", 0, 1 << 16), threads = arguments.threads();
  const auto matrix = arguments.sized<double>("matrix", size * size);

  return [=](const Simd& simd) {
    const size_t n = (size + kPivots - 1) / kPivots * kPivots;
    std::vector<double> padded(n * n);
    const Matrix<double> a{padded.data(), n, n};
    for (size_t i = 0; i < size; i++) std::copy_n(&matrix[i * size], i + 1, a.row(i));
    for (size_t i = size; i < n; i++) a.row(i)[i] = 1;
    for (size_t k = 0; k < n; k += kPivots) sweepPivots(simd, a, k, threads);
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = -a.row(i)[j];
    }
    return 0;
  };
}

Job multiplyFloats(const Arguments& arguments) {
  const size_t depth = arguments.whole("depth", 1), threads = arguments.threads();
  const auto left = arguments.matrix<float>("left", depth);
  const auto right = arguments.array<float>("right");
  require(right.size % depth == 0, "right is not a whole number of rows");
  const size_t width = right.size / depth;
  const auto out = arguments.sized<float>("out", left.rows * width);

  return [=](const Simd& simd) {
    // A strip of `right` is copied together, padded, so that it stays in the cache.
    constexpr size_t kStrip = 32;
    parallelFor(width, kStrip, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<float> strip(depth * kStrip), products(left.rows * kStrip);
      for (size_t k = 0; k < depth; k++)
        std::copy_n(&right[k * width + begin], end - begin, &strip[k * kStrip]);
      simd.multiplyAddFloats({left.data, depth, 1, strip.data(), kStrip, products.data(), kStrip,
                              left.rows, depth, kStrip});
      for (size_t i = 0; i < left.rows; i++)
        std::copy_n(&products[i * kStrip], end - begin, &out[i * width + begin]);
    });
    return 0;
  };
}

template <typename T>
static Job multiplyBy(const Arguments& arguments) {
  const size_t width = arguments.whole("width", 1), threads = arguments.threads();
  const auto left = arguments.matrix<float>("left", width);
  const auto right = arguments.matrix<T>("right", width);
  const auto out = arguments.sized<T>("out", left.rows * right.rows);

  return [=](const Simd& simd) {
    Panel panel(width);
    for (size_t first = 0; first < right.rows; first += kPanel) {
      const size_t count = std::min(kPanel, right.rows - first);
      for (size_t j = 0; j < count; j++) panel.setColumn(j, right.row(first + j));
      parallelFor(left.rows, kPanel, threads, [&](size_t begin, size_t end, size_t) {
        const float* rows[kPanel];
        double products[kPanel * kPanel];
        for (size_t i = begin; i < end; i++) rows[i - begin] = left.row(i);
        panel.multiply(simd, rows, end - begin, products);
        for (size_t i = begin; i < end; i++)
          std::copy_n(products + (i - begin) * kPanel, count, &out[i * right.rows + first]);
      });
    }
    return 0;
  };
}

Job multiply(const Arguments& arguments) { return multiplyBy<float>(arguments); }
Job multiplyDoubles(const Arguments& arguments) { return multiplyBy<double>(arguments); }

}  // namespace usher
