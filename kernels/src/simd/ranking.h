// The inner loops of the ranker, in float32.
#pragma once

#include "vectors.h"

namespace usher {
namespace {

using Lanes = VectorOf<float, kLanes * sizeof(float)>::Type;

template <size_t Rows, size_t Vectors>
USHER_INLINE void multiplyFloatTile(const FloatProduct& p, size_t row, size_t column) {
  Floats sums[Rows][Vectors] = {};
  const float* a = p.a + row * p.aRowStep;
  const float* b = p.b + column;
  for (size_t k = 0; k < p.depth; k++, a += p.aDepthStep, b += p.bStride) {
#pragma GCC unroll 4
    for (size_t i = 0; i < Rows; i++) {
#pragma GCC unroll 2
      for (size_t j = 0; j < Vectors; j++) sums[i][j] += a[i * p.aRowStep] * load(b + j * kFloats);
    }
  }
#pragma GCC unroll 4
  for (size_t i = 0; i < Rows; i++) {
    float* c = p.c + (row + i) * p.cStride + column;
#pragma GCC unroll 2
    for (size_t j = 0; j < Vectors; j++) store(c + j * kFloats, load(c + j * kFloats) + sums[i][j]);
  }
}

template <size_t Rows>
USHER_INLINE void multiplyFloatRows(const FloatProduct& p, size_t row) {
  size_t column = 0;
  for (; column + 2 * kFloats <= p.width; column += 2 * kFloats)
    multiplyFloatTile<Rows, 2>(p, row, column);
  if (column < p.width) multiplyFloatTile<Rows, 1>(p, row, column);
}

void multiplyAddFloats(const FloatProduct& product) {
  const FloatProduct p = product;
  const size_t tiled = p.rows / 4 * 4;
  for (size_t row = 0; row < tiled; row += 4) multiplyFloatRows<4>(p, row);
  for (size_t row = tiled; row < p.rows; row++) multiplyFloatRows<1>(p, row);
}

uint32_t greatestIndex(const uint32_t* indexes, size_t count) {
  uint32_t greatest = 0;
  for (size_t i = 0; i < count; i++) greatest = indexes[i] > greatest ? indexes[i] : greatest;
  return greatest;
}

size_t spreadRow(const uint32_t* targets, const float* weights, size_t count, const float* lanes,
                 const Slots& slots, size_t used, float* sums) {
  const Lanes strength = loadAs<Lanes>(lanes);
  uint32_t *slotOf = slots.slotOf, *movies = slots.movies;
  for (size_t i = 0; i < count; i++) {
    // Without a branch, which would be mispredicted for every other target.
    const uint32_t movie = targets[i], known = slotOf[movie];
    const uint32_t slot = known < used ? known : used;
    slotOf[movie] = slot;
    movies[used] = movie;
    used += known == UINT32_MAX;
    store(sums + slot * kLanes, loadAs<Lanes>(sums + slot * kLanes) + weights[i] * strength);
  }
  return used;
}

void addNormalised(const float* sums, size_t count, const float* weights, float* maxima,
                   float* totals) {
  const size_t size = count * kLanes, whole = size / kFloats * kFloats;
  Floats most = {}, squares = {};
  const auto measure = [&](Floats sum) {
    const Floats magnitude = sum < 0 ? -sum : sum;
    most = magnitude > most ? magnitude : most;
    squares += sum * sum;
  };
  for (size_t i = 0; i < whole; i += kFloats) measure(load(sums + i));
  Floats last = {}, scales;
  __builtin_memcpy(&last, sums + whole, (size - whole) * sizeof(float));
  measure(last);
  for (size_t lane = 0; lane < kLanes; lane++) {
    float sum = maxima[lane] = 0;
    for (size_t i = lane; i < kFloats; i += kLanes) {
      sum += squares[i];
      if (most[i] > maxima[lane]) maxima[lane] = most[i];
    }
    for (size_t i = lane; i < kFloats; i += kLanes)
      scales[i] = weights[lane] / (__builtin_sqrtf(sum) + 1e-9f);
  }
  for (size_t i = 0; i < whole; i += kFloats)
    store(totals + i, load(totals + i) + scales * load(sums + i));
  for (size_t i = whole; i < size; i++) totals[i] += scales[i % kLanes] * sums[i];
}

// ln(x) for x ≥ 1, good to 1e-6: the exponent, and a series for the mantissa.
USHER_INLINE Floats logarithm(Floats x) {
  const Integers exponent = ((Integers)x - 0x3f3504f3) >> 23;
  const Floats mantissa = (Floats)((Integers)x - (exponent << 23));
  const Floats t = (mantissa - 1) / (mantissa + 1), square = t * t;
  return 0.69314718f * __builtin_convertvector(exponent, Floats) +
         t * (2 + square * (2.f / 3 + square * (2.f / 5 + square * (2.f / 7))));
}

void compressScores(float* row, size_t count, const float* shares, const float* scales) {
  for (size_t i = 0; i < count; i += kFloats) {
    const Floats score = load(row + i), scaled = score * load(scales + i);
    const Floats size = logarithm(1 + (scaled < 0 ? -scaled : scaled));
    store(row + i, score * load(shares + i));
    store(row + count + i, scaled < 0 ? -size : size);
  }
}

USHER_INLINE float dotFloats(const float* a, const float* b, size_t length) {
  Floats sum = {};
  for (size_t i = 0; i < length; i += kFloats) sum += load(a + i) * load(b + i);
  return sumLanes(sum);
}

void dotQueries(const float* vectors, size_t width, const uint32_t* rows, size_t count,
                const float* queries, float* out) {
  constexpr size_t kLookAhead = 8;
  for (size_t j = 0; j < count; j++) {
    const float* later = vectors + rows[j + kLookAhead < count ? j + kLookAhead : j] * width;
    for (size_t i = 0; i < width; i += kBlock) __builtin_prefetch(later + i);
    Floats sums[kLanes] = {};
    for (size_t i = 0; i < width; i += kFloats) {
      const Floats part = load(vectors + rows[j] * width + i);
#pragma GCC unroll 4
      for (size_t lane = 0; lane < kLanes; lane++)
        sums[lane] += part * load(queries + lane * width + i);
    }
    const Floats products = sumLanesOfEach([&](size_t lane) { return sums[lane % kLanes]; });
    __builtin_memcpy(out + j * kLanes, &products, sizeof(Lanes));
  }
}

void networkForward(const Network& net, const float* inputs, size_t count, float* hidden,
                    float* scores) {
  const float* outer = net.weights + net.width * net.hidden;
  __builtin_memset(hidden, 0, count * net.hidden * sizeof(float));
  multiplyAddFloats({inputs, net.width, 1, net.weights, net.hidden, hidden, net.hidden, count,
                     net.width, net.hidden});
  for (size_t j = 0; j < count; j++) {
    float* units = hidden + j * net.hidden;
    for (size_t i = 0; i < net.hidden; i += kFloats)
      store(units + i, load(units + i) > 0 ? load(units + i) : Floats{});
    scores[j] = dotFloats(units, outer, net.hidden) +
                dotFloats(inputs + j * net.width, outer + net.hidden, net.width);
  }
}

void networkBackward(const Network& net, const float* inputs, size_t count, float* hidden,
                     const float* errors, float* gradient) {
  const size_t inner = net.width * net.hidden;
  multiplyAddFloats({errors, 0, 1, hidden, net.hidden, gradient + inner, 0, 1, count, net.hidden});
  multiplyAddFloats(
      {errors, 0, 1, inputs, net.width, gradient + inner + net.hidden, 0, 1, count, net.width});
  for (size_t j = 0; j < count; j++) {
    float* units = hidden + j * net.hidden;
    for (size_t i = 0; i < net.hidden; i += kFloats)
      store(units + i, load(units + i) > 0 ? errors[j] * load(net.weights + inner + i) : Floats{});
  }
  multiplyAddFloats({inputs, 1, net.width, hidden, net.hidden, gradient, net.hidden, net.width,
                     count, net.hidden});
}

}  // namespace
}  // namespace usher
