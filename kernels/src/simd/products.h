// Dense float64 products.
#pragma once

#include "vectors.h"

namespace usher {
namespace {

// A Rows × Vectors tile of C stays in registers for the whole depth.
template <size_t Rows, size_t Vectors>
USHER_INLINE void multiplyTile(const Product& p, size_t row, size_t column) {
  Doubles sums[Rows][Vectors] = {};
  const double* a = p.a + row * p.aRowStep;
  const double* b = p.b + column;
  for (size_t k = 0; k < p.depth; k++, a += p.aDepthStep, b += p.bStride) {
#pragma GCC unroll 4
    for (size_t i = 0; i < Rows; i++) {
#pragma GCC unroll 4
      for (size_t j = 0; j < Vectors; j++) sums[i][j] += a[i * p.aRowStep] * load(b + j * kDoubles);
    }
  }
#pragma GCC unroll 4
  for (size_t i = 0; i < Rows; i++) {
    double* c = p.c + (row + i) * p.cStride + column;
#pragma GCC unroll 4
    for (size_t j = 0; j < Vectors; j++)
      store(c + j * kDoubles, load(c + j * kDoubles) + sums[i][j]);
  }
}

template <size_t Rows>
USHER_INLINE void multiplyRows(const Product& p, size_t row) {
  size_t column = 0;
  // Only AVX-512 has the registers for the wide tile.
  if constexpr (kVectorBytes == 64) {
    for (; column + 4 * kDoubles <= p.width; column += 4 * kDoubles) {
      multiplyTile<Rows, 4>(p, row, column);
    }
  }
  for (; column < p.width; column += 2 * kDoubles) multiplyTile<Rows, 2>(p, row, column);
}

void multiplyAdd(const Product& product) {
  const Product p = product;
  const size_t tiled = p.rows / 4 * 4;
  for (size_t row = 0; row < tiled; row += 4) multiplyRows<4>(p, row);
  for (size_t row = tiled; row < p.rows; row++) multiplyRows<1>(p, row);
}

double dot(const float* row, const double* query, size_t length) {
  Doubles sums[4] = {};
  size_t i = 0;
  for (; i + 4 * kDoubles <= length; i += 4 * kDoubles) {
#pragma GCC unroll 4
    for (size_t j = 0; j < 4; j++) {
      sums[j] += widen(row + i + j * kDoubles) * load(query + i + j * kDoubles);
    }
  }
  for (; i + kDoubles <= length; i += kDoubles) sums[0] += widen(row + i) * load(query + i);
  double sum = sumLanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < length; i++) sum += row[i] * query[i];
  return sum;
}

// Four rows at a time share the loads of the query, and are fetched from memory side by side.
void dotFloatRows(const float* vectors, size_t width, const uint32_t* rows, size_t count,
                  const float* query, float* out) {
  constexpr size_t kTogether = 4;
  const size_t whole = width / kFloats * kFloats;
  for (size_t first = 0; first < count; first += kTogether) {
    const float* some[kTogether];
    for (size_t j = 0; j < kTogether; j++)
      some[j] = vectors + rows[first + j < count ? first + j : first] * width;
    Floats sums[kTogether] = {};
    for (size_t i = 0; i < whole; i += kFloats) {
#pragma GCC unroll 4
      for (size_t j = 0; j < kTogether; j++) sums[j] += load(some[j] + i) * load(query + i);
    }
    for (size_t j = 0; j < kTogether && first + j < count; j++) {
      float sum = sumLanes(sums[j]);
      for (size_t i = whole; i < width; i++) sum += some[j][i] * query[i];
      out[first + j] = sum;
    }
  }
}

void addRow(const float* row, size_t length, double* sum) {
  size_t i = 0;
  for (; i + kDoubles <= length; i += kDoubles) store(sum + i, load(sum + i) + widen(row + i));
  for (; i < length; i++) sum[i] += row[i];
}

void widenRow(const float* row, size_t length, double* to) {
  size_t i = 0;
  for (; i + kDoubles <= length; i += kDoubles) store(to + i, widen(row + i));
  for (; i < length; i++) to[i] = row[i];
}

// Eight vectors of sums stay in registers while the rows go by.
template <typename Load>
USHER_INLINE void sumStrip(const uint32_t* rows, size_t count, double* sum, Load loadAt) {
  Doubles sums[8] = {};
  for (size_t j = 0; j < count; j++) {
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; i++) sums[i] += loadAt(rows[j], i * kDoubles);
  }
  __builtin_memcpy(sum, sums, sizeof sums);
}

void sumFloatRows(const float* from, size_t stride, const uint32_t* rows, size_t count,
                  size_t length, double* sum) {
  size_t first = 0;
  for (; first + 8 * kDoubles <= length; first += 8 * kDoubles) {
    sumStrip(rows, count, sum + first,
             [&](size_t row, size_t i) { return widen(from + row * stride + first + i); });
  }
  __builtin_memset(sum + first, 0, (length - first) * sizeof(double));
  for (size_t j = 0; first < length && j < count; j++)
    addRow(from + rows[j] * stride + first, length - first, sum + first);
}

void sumPanelRows(const double* panel, const uint32_t* rows, const float* weights, size_t count,
                  double* sum) {
  constexpr size_t kVectors = kPanel / kDoubles;
  Doubles sums[kVectors] = {};
  for (size_t j = 0; j < count; j++) {
    const double weight = weights ? weights[j] : 1;
#pragma GCC unroll 16
    for (size_t i = 0; i < kVectors; i++)
      sums[i] += weight * load(panel + rows[j] * kPanel + i * kDoubles);
  }
  __builtin_memcpy(sum, sums, sizeof sums);
}

double spin(size_t rounds) {
  // Enough sums to hide each other's latency, and a factor that the compiler cannot know.
  constexpr size_t kSums = 12;
  const Floats factor = Floats{} + 1.0f / (rounds + 2);
  Floats sums[kSums];
  for (size_t i = 0; i < kSums; i++) sums[i] = Floats{} + float(i);
  for (size_t round = 0; round < rounds; round++) {
#pragma GCC unroll 12
    for (size_t i = 0; i < kSums; i++) sums[i] = sums[i] * factor + factor;
  }
  float total = 0;
  for (size_t i = 0; i < kSums; i++) total += sumLanes(sums[i]);
  return total > 0 ? 2.0 * rounds * kSums * kFloats : 0;
}

}  // namespace
}  // namespace usher
