// Forms a RowProblem's normal equations in float64 and solves them by LDLᵀ elimination.
#pragma once

#include "products.h"

namespace usher {
namespace {

void addOuterProducts(const RowProblem& p, double* scratch, double* matrix) {
  const size_t n = p.stride;
  double* rows = scratch;
  double* scaled = scratch + kGathered * n;
  for (size_t first = 0; first < p.count; first += kGathered) {
    const size_t depth = p.count - first < kGathered ? p.count - first : kGathered;
    for (size_t j = 0; j < depth; j++) {
      const float* v = p.rows + (first + j) * n;
      const double curvature = p.curvatures[first + j];
      for (size_t i = 0; i < n; i += kDoubles) {
        store(rows + j * n + i, widen(v + i));
        store(scaled + j * n + i, curvature * widen(v + i));
      }
    }
    for (size_t i = 0; i < n; i += kBlock) {
      multiplyAdd({rows + i, 1, n, scaled + i, n, matrix + i * n + i, n, kBlock, depth, n - i});
    }
  }
}

// to += scale · from, from about `first` on. What it touches below the diagonal is never read.
USHER_INLINE void addScaled(double* to, double scale, const double* from, size_t first, size_t n) {
  for (size_t i = first / kDoubles * kDoubles; i < n; i += kDoubles) {
    store(to + i, load(to + i) + scale * load(from + i));
  }
}

// Overwrites b with the solution. A direction with no curvature gets 0.
USHER_INLINE void eliminate(double* a, double* b, size_t n) {
  for (size_t k = 0; k < n; k++) {
    double* pivotRow = a + k * n;
    const double inverse = pivotRow[k] = pivotRow[k] > 1e-30 ? 1 / pivotRow[k] : 0;
    for (size_t i = k + 1; i < n; i++) {
      const double scale = -pivotRow[i] * inverse;
      addScaled(a + i * n, scale, pivotRow, i, n);
      b[i] += scale * b[k];
    }
  }
  for (size_t k = n; k-- > 0;) {
    b[k] *= a[k * n + k];
    for (size_t i = 0; i < k; i++) b[i] -= a[i * n + k] * b[k];
  }
}

float solveExactly(const RowProblem& p, double* scratch, float* x) {
  const size_t n = p.stride;
  double* a = scratch + 2 * kGathered * n;
  double* b = a + n * n;
  double* rowSum = b + n;
  __builtin_memset(a, 0, (n + 2) * n * sizeof(double));
  if (p.base) addRow(p.base, n * n, a);
  addOuterProducts(p, scratch, a);

  double targetSum = 0;
  for (size_t j = 0; j < p.count; j++) {
    const float* v = p.rows + j * n;
    const double target = p.targets[j];
    targetSum += target;
    for (size_t i = 0; i < n; i += kDoubles) {
      store(b + i, load(b + i) + target * widen(v + i));
      store(rowSum + i, load(rowSum + i) + widen(v + i));
    }
  }
  for (size_t i = 0; i < n; i++) {
    if (p.biasShare != 0) addScaled(a + i * n, -p.biasShare * rowSum[i], rowSum, i, n);
    b[i] -= p.biasShare * targetSum * rowSum[i];
    a[i * n + i] += p.penalty;
  }

  eliminate(a, b, n);
  for (size_t i = 0; i < n; i++) {
    x[i] = b[i];
    targetSum -= rowSum[i] * b[i];
  }
  return targetSum * p.biasShare;
}

}  // namespace
}  // namespace usher
