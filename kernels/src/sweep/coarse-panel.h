#pragma once

#include <algorithm>

#include "../aligned-buffer.h"
#include "../simd/simd.h"

namespace usher {

// A panel of products rounded up to 16 bits. A row is then one cache line instead of four, and a
// sum of rows is a tight upper bound of the true sum: over by less than two steps for each row.
struct CoarsePanel {
  // Beyond this many rows, a sum would overflow.
  static constexpr size_t kMostRows = (1 << 15) - 1;

  // `limit` bounds the size of every product.
  CoarsePanel(size_t rows, double limit)
      : cells(buffer.reserve(rows * kPanel / 2)),
        limit(limit),
        step(limit > 0 ? limit / 32766 : 1) {}

  void setRow(size_t row, const double* products) {
    // In float32 a level is off by 0.01 at most, and half a step is spare.
    const float perStep = 1 / step, base = limit / step + 1.5;
    int32_t levels[kPanel];
    for (size_t j = 0; j < kPanel; j++)
      levels[j] = static_cast<float>(products[j]) * perStep + base;
    for (size_t j = 0; j < kPanel / 2; j++)
      cells[row * kPanel / 2 + j] = levels[j] | static_cast<uint32_t>(levels[j + kPanel / 2]) << 16;
  }

  AlignedBuffer<uint32_t> buffer;
  uint32_t* cells;
  double limit, step;
};

}  // namespace usher
