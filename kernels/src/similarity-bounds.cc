// Upper bounds of users' similarities, from tag vectors in 8 bits: a quarter of the memory to read.
#include <numeric>

#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

// A row is low + step · levels. It is off by a vector of length `error`, and |step · levels| is
// `size`.
struct RowScale {
  double low, step, error, size;
};
constexpr size_t kScaleFields = sizeof(RowScale) / sizeof(double);

// Adds up a level per like, over users who mostly lie end to end. A loop per user would mispredict
// its end each time; here a user is the difference of two running sums over a window of the likes.
class LevelSums {
 public:
  LevelSums(const std::vector<int16_t>& levels, Span<uint32_t> columns, const Simd& simd)
      : levels_(levels), columns_(columns), simd_(simd) {}

  int64_t over(size_t start, size_t end) {
    if (start >= first_ && end <= last_) return sums_[end - first_] - sums_[start - first_];
    // Only a user who follows the last one is likely to be followed in turn.
    const bool follows = start >= first_ && start <= last_ + kBlock;
    int64_t total = 0;
    for (; start < end; start = last_) {
      slide(start, std::min({start + kWindow, columns_.size, follows ? SIZE_MAX : end}));
      total += sums_[std::min(end, last_) - first_];
    }
    return total;
  }

 private:
  static constexpr size_t kWindow = 1024;

  void slide(size_t first, size_t last) {
    first_ = first;
    last_ = last;
    const uint32_t* columns = columns_.data + first;
    for (size_t i = 0; i < last - first; i += kBlock) __builtin_prefetch(columns + kWindow + i);
    require(simd_.greatestIndex(columns, last - first) < levels_.size(),
            "a column index is out of range");
    const int16_t* levels = levels_.data();
    int32_t sum = 0;
    size_t i = 0;
    // Eight loads and then eight stores are a fifth quicker than the two in turn.
    for (; i + 8 <= last - first; i += 8) {
      int32_t some[8];
      for (size_t k = 0; k < 8; k++) some[k] = sum += levels[columns[i + k]];
      std::copy_n(some, 8, sums_ + i + 1);
    }
    for (; i < last - first; i++) sums_[i + 1] = sum += levels[columns[i]];
  }

  const std::vector<int16_t>& levels_;
  Span<uint32_t> columns_;
  const Simd& simd_;
  size_t first_ = 0, last_ = 0;
  int32_t sums_[kWindow + 1] = {};
};

}  // namespace

Job quantiseRows(const Arguments& arguments) {
  const auto vectors = arguments.matrix<float>("vectors", arguments.whole("width", 1));
  const auto levels = arguments.sized<uint8_t>("levels", vectors.rows * vectors.width);
  const auto scales = arguments.sized<double>("scales", vectors.rows * kScaleFields);

  return [=](const Simd&) {
    for (size_t row = 0; row < vectors.rows; row++) {
      const float* vector = vectors.row(row);
      const auto [least, most] = std::minmax_element(vector, vector + vectors.width);
      const double low = *least, step = (*most - low) / 255, perStep = step > 0 ? 1 / step : 0;
      require(std::isfinite(step), "a vector is not finite");
      double errors = 0, squares = 0;
      for (size_t k = 0; k < vectors.width; k++) {
        const double above =
            step * (levels[row * vectors.width + k] = (vector[k] - low) * perStep + 0.5);
        errors += (vector[k] - low - above) * (vector[k] - low - above);
        squares += above * above;
      }
      reinterpret_cast<RowScale*>(scales.data)[row] = {low, step, std::sqrt(errors),
                                                       std::sqrt(squares)};
    }
    return 0;
  };
}

Job similarityBounds(const Arguments& arguments) {
  const auto query = arguments.array<double>("query");
  const auto vectors = arguments.matrix<float>("vectors", query.size);
  const auto levels = arguments.matrix<uint8_t>("levels", query.size);
  const auto scales = arguments.sized<double>("scales", levels.rows * kScaleFields);
  const SparseRows likes = arguments.sparse("likes");
  const auto norms = arguments.sized<double>("norms", likes.count());
  const auto out = arguments.sized<float>("out", likes.count());
  const size_t threads = arguments.threads();

  return [=](const Simd& simd) {
    double total = 0, sizes = 0, greatest = 0, squares = 0, errors = 0;
    for (double value : query) {
      total += value;
      sizes += std::abs(value);
      squares += value * value;
      greatest = std::max(greatest, std::abs(value));
    }
    require(std::isfinite(sizes), "the query is not finite");
    // As fine as 16 bits allow, while no sum of products can pass 31 bits.
    const double unit = std::max({greatest / 32767, sizes * 255 / INT32_MAX, 1e-300});
    std::vector<int16_t> rounded;
    for (double value : query) {
      rounded.push_back(value / unit);
      errors += std::pow(value - unit * rounded.back(), 2);
    }
    const double length = std::sqrt(squares), error = std::sqrt(errors);
    std::vector<double> dots(vectors.rows);
    parallelFor(vectors.rows, 1024, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t row = begin; row < end; row++) {
        if (row >= levels.rows) {
          dots[row] = simd.dot(vectors.row(row), query.data, query.size);
          continue;
        }
        const RowScale& scale = reinterpret_cast<const RowScale*>(scales.data)[row];
        // Cauchy and Schwarz bound what both roundings lost.
        dots[row] =
            scale.low * total +
            scale.step * unit * simd.dotLevels(levels.row(row), rounded.data(), query.size) +
            scale.error * length + scale.size * error;
      }
    });

    double most = 1e-300;
    for (double dot : dots) most = std::max(most, std::abs(dot));
    const double step = most / 32764, perStep = 1 / step;
    // Rounded up by half a step at least, which covers all rounding of floats.
    std::vector<int16_t> dotLevels(dots.size());
    for (size_t row = 0; row < dots.size(); row++)
      dotLevels[row] = int32_t(dots[row] * perStep + 32769.5) - 32768;
    parallelFor(likes.count(), 8192, threads,
                [&, likes, norms, out](size_t begin, size_t end, size_t) {
                  LevelSums sums(dotLevels, likes.columns, simd);
                  for (size_t user = begin; user < end; user++) {
                    likes.row(user);
                    const float sum = step * sums.over(likes.starts[user], likes.ends[user]);
                    out[user] = norms[user] > 0 ? sum / static_cast<float>(norms[user]) : -INFINITY;
                  }
                });
    return 0;
  };
}

}  // namespace usher
