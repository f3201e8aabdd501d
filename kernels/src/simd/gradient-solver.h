// A few conjugate-gradient steps on a RowProblem, from the row's previous value. The matrix is
// never formed: each step is one pass over the row's ratings.
#pragma once

#include "vectors.h"

namespace usher {
namespace {

// A solver passes over its rows several times, so they are copied together first.
void gatherRows(const float* from, size_t stride, const uint32_t* rows, size_t count, float* to) {
  constexpr size_t kLookAhead = 16;
  for (size_t j = 0; j < count; j++) {
    const float* later = from + rows[j + kLookAhead < count ? j + kLookAhead : j] * stride;
    for (size_t i = 0; i < stride; i += kFloats) {
      if (i % kBlock == 0) __builtin_prefetch(later + i);
      store(to + j * stride + i, load(from + rows[j] * stride + i));
    }
  }
}

// A Stride known at compile time keeps a whole row in registers; 0 stands for any other.
template <size_t Stride>
class GradientSolver {
 public:
  explicit GradientSolver(const RowProblem& problem) : p(problem) {}

  float solve(int steps, float* solution) {
    Row x, r, d, ad;
    each([&](size_t i) { x[i] = load(solution + i * kFloats); });
    float targetSum = 0;
    for (size_t j = 0; j < p.count; j++) targetSum += p.targets[j];

    apply<true>(x, targetSum, r);
    each([&](size_t i) { d[i] = r[i] = -r[i]; });
    float rr = inner(r, r);
    for (int step = 0; step < steps && rr > 1e-20f; step++) {
      apply<false>(d, 0, ad);
      const float curvature = inner(d, ad);
      if (!(curvature > 0)) break;
      const float length = rr / curvature;
      each([&](size_t i) {
        x[i] += length * d[i];
        r[i] -= length * ad[i];
      });
      const float previous = rr;
      rr = inner(r, r);
      each([&](size_t i) { d[i] = r[i] + (rr / previous) * d[i]; });
    }
    each([&](size_t i) { store(solution + i * kFloats, x[i]); });
    return (targetSum - inner(rowSum, x)) * p.biasShare;
  }

 private:
  using Row = Floats[(Stride ? Stride : kMaxStride) / kFloats];

  const RowProblem p;
  Row rowSum;

  USHER_INLINE size_t stride() const { return Stride ? Stride : p.stride; }

  template <typename Visit>
  USHER_INLINE void each(Visit visit) const {
    const size_t vectors = stride() / kFloats;
#pragma GCC unroll 16
    for (size_t i = 0; i < vectors; i++) visit(i);
  }

  USHER_INLINE float inner(const Row& a, const Row& b) const {
    Floats sum = {};
    each([&](size_t i) { sum += a[i] * b[i]; });
    return sumLanes(sum);
  }

  // out = A·in. The first pass also subtracts the right-hand side and sums the fixed rows.
  template <bool First>
  USHER_INLINE void apply(const Row& in, float targetSum, Row& out) {
    Row sum, seen;
    each([&](size_t i) {
      sum[i] = p.penalty * in[i];
      seen[i] = Floats{};
    });
    if (p.base) addBase(in, sum);
    for (size_t first = 0; first < p.count; first += kFloats) {
      const float* block = p.rows + first * stride();
      const Floats products = sumLanesOfEach([&](size_t j) __attribute__((always_inline)) {
        Floats lanes = {};
        each([&](size_t i) { lanes += load(block + j * stride() + i * kFloats) * in[i]; });
        return lanes;
      });
      float scales[kFloats];
      store(scales,
            load(p.curvatures + first) * products - (First ? load(p.targets + first) : Floats{}));
      // Kept a loop, so that it reads the rows again instead of spilling them.
#pragma GCC unroll 2
      for (size_t j = 0; j < kFloats; j++) {
        each([&](size_t i) {
          const Floats v = load(block + j * stride() + i * kFloats);
          sum[i] += scales[j] * v;
          if (First) seen[i] += v;
        });
      }
    }
    if (First) each([&](size_t i) { rowSum[i] = seen[i]; });
    const float bias = (targetSum - inner(rowSum, in)) * p.biasShare;
    each([&](size_t i) { out[i] = sum[i] + bias * rowSum[i]; });
  }

  USHER_INLINE void addBase(const Row& in, Row& sum) const {
    float scalars[Stride ? Stride : kMaxStride];
    each([&](size_t i) { store(scalars + i * kFloats, in[i]); });
    for (size_t k = 0; k < stride(); k++) {
      each([&](size_t i) { sum[i] += scalars[k] * load(p.base + k * stride() + i * kFloats); });
    }
  }
};

float solveByGradients(const RowProblem& problem, int steps, float* x) {
  switch (problem.stride) {
    case 32:
      return GradientSolver<32>(problem).solve(steps, x);
    case 64:
      return GradientSolver<64>(problem).solve(steps, x);
    case 128:
      return GradientSolver<128>(problem).solve(steps, x);
    default:
      return GradientSolver<0>(problem).solve(steps, x);
  }
}

}  // namespace
}  // namespace usher
