#pragma once

#include <algorithm>

#include "arguments.h"

namespace usher {

// Values in fixed point. Integer sums are exact in any order, so equal profiles tie however they
// are added up.
struct FixedPoint {
  static constexpr size_t kMostTerms = 1024;

  explicit FixedPoint(const std::vector<double>& values) {
    double greatest = 0;
    for (double value : values) greatest = std::max(greatest, std::abs(value));
    require(std::isfinite(greatest), "a vector is not finite");
    int exponent;
    std::frexp(greatest, &exponent);
    unit = std::ldexp(1.0, std::max(exponent, -900) - 52);
    levels.reserve(values.size());
    for (double value : values) levels.push_back(static_cast<int64_t>(value / unit));
  }

  double unit;
  std::vector<uint64_t> levels;
};

// Sums a value per column over rows that mostly lie end to end. A loop per row would mispredict its
// end each time; here a row is the difference of two running sums over a window of the columns.
class RunningSums {
 public:
  RunningSums(const FixedPoint& values, Span<uint32_t> columns, size_t start)
      : levels_(values.levels.data()),
        count_(values.levels.size()),
        unit_(values.unit),
        columns_(columns),
        first_(start),
        last_(start) {}

  double over(Span<uint32_t> row) {
    const size_t start = row.data - columns_.data, end = start + row.size;
    if (start < first_ || end > last_) {
      if (start < first_ || start > last_ + 64 * kWindow || row.size > kWindow) return apart(row);
      slideTo(start);
    }
    return static_cast<int64_t>(sums_[end - first_] - sums_[start - first_]) * unit_;
  }

 private:
  static constexpr size_t kWindow = FixedPoint::kMostTerms;

  void slideTo(size_t start) {
    first_ = start;
    last_ = std::min(start + kWindow, columns_.size);
    const uint32_t *columns = columns_.data + start, count = count_;
    const uint64_t* levels = levels_;
    for (size_t i = 0; i < kWindow; i += 16) __builtin_prefetch(columns + kWindow + i, 0, 2);
    uint64_t sum = 0;
#pragma GCC unroll 8
    for (size_t i = 0, size = last_ - first_; i < size; i++) {
      const uint32_t column = columns[i];
      require(column < count, "a column index is out of range");
      sums_[i + 1] = sum += levels[column];
    }
  }

  double apart(Span<uint32_t> row) const {
    double total = 0;
    for (size_t first = 0; first < row.size; first += kWindow) {
      uint64_t sum = 0;
      for (size_t i = first, last = std::min(first + kWindow, row.size); i < last; i++) {
        require(row[i] < count_, "a column index is out of range");
        sum += levels_[row[i]];
      }
      total += static_cast<int64_t>(sum) * unit_;
    }
    return total;
  }

  const uint64_t* levels_;
  uint32_t count_;
  double unit_;
  Span<uint32_t> columns_;
  size_t first_, last_;
  uint64_t sums_[kWindow + 1] = {};
};

}  // namespace usher
