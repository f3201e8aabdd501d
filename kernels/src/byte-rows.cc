// Passes over rows of 8-bit values, such as the meanings of movies.
#include <algorithm>

#include "jobs.h"

namespace usher {

Job dotByteRows(const Arguments& arguments) {
  const auto query = arguments.array<double>("query");
  const auto bytes = arguments.matrix<uint8_t>("bytes", query.size);
  const auto rows = arguments.array<uint32_t>("rows");
  const auto out = arguments.sized<float>("out", rows.size);
  const int32_t zero = arguments.whole("zero", 0, 255);
  const double perUnit = arguments.number("perUnit");
  require(query.size > 0 && query.size <= 8192, "a row must have from 1 to 8192 values");
  // A long row gets fewer levels, so that its sum cannot overflow.
  const int32_t top = std::min<int64_t>(INT16_MAX, INT32_MAX / UINT8_MAX / query.size);

  return [=](const Simd& simd) {
    double most = 1e-30;
    for (double value : query) most = std::max(most, std::abs(value));
    std::vector<int16_t> levels;
    levels.reserve(query.size);
    int32_t ofZeros = 0;
    for (double value : query) {
      levels.push_back(value / most * top + std::copysign(0.5, value));
      ofZeros += zero * levels.back();
    }
    const float step = most / top / perUnit;
    require(rows.size == 0 || simd.greatestIndex(rows.data, rows.size) < bytes.rows,
            "a row index is out of range");
    simd.dotLevelRows(bytes.data, bytes.width, rows.data, rows.size, levels.data(), ofZeros, step,
                      out.data);
    return 0;
  };
}

Job sumByteRows(const Arguments& arguments) {
  const auto sums = arguments.array<double>("sums");
  const auto bytes = arguments.matrix<uint8_t>("bytes", sums.size);
  const auto rows = arguments.array<uint32_t>("rows");
  const auto factors = arguments.sized<double>("factors", rows.size);
  const int32_t zero = arguments.whole("zero", 0, 255);
  const double perUnit = arguments.number("perUnit");

  return [=](const Simd&) {
    for (uint32_t row : rows) {
      require(row < bytes.rows, "a row index is out of range");
      for (size_t k = 0; k < bytes.width; k += 64) __builtin_prefetch(bytes.row(row) + k);
    }
    std::vector<float> room(sums.size);
    float* __restrict total = room.data();
    for (size_t j = 0; j < rows.size; j++) {
      const uint8_t* __restrict row = bytes.row(rows[j]);
      const float step = factors[j] / perUnit;
      for (size_t k = 0; step != 0 && k < bytes.width; k++) total[k] += step * (row[k] - zero);
    }
    for (size_t k = 0; k < sums.size; k++) sums[k] += total[k];
    return 0;
  };
}

}  // namespace usher
