// Upper bounds of users' similarities, from tag vectors in 8 bits: a quarter of the memory to read.
#include <numeric>

#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

// A row is low + step · levels. It is off by a vector of length `error`.
struct RowScale {
  double low, step, error;
};
constexpr size_t kScaleFields = sizeof(RowScale) / sizeof(double);

// See `CoarseVectors` in similarity-bounds.ts.
struct CoarseVectors {
  CoarseVectors(const Arguments& arguments, size_t width)
      : width(width),
        scales(arguments.matrix<double>("scales", kScaleFields)),
        levels(arguments.sized<uint8_t>("levels", bandCount() * kBandRows * width)) {}

  size_t bandCount() const { return (scales.rows + kBandRows - 1) / kBandRows; }
  uint8_t* bandOf(size_t row) const { return &levels[row / kBandRows * kBandRows * width]; }
  RowScale& scaleOf(size_t row) const { return *reinterpret_cast<RowScale*>(scales.row(row)); }

  size_t width;
  Matrix<double> scales;
  Span<uint8_t> levels;
};

// At least each row's product with the query. Only the columns that the query names are read.
std::vector<double> dotBounds(const Simd& simd, Matrix<float> vectors, const CoarseVectors& coarse,
                              Span<double> query, size_t threads) {
  double total = 0, sizes = 0, squares = 0;
  std::vector<uint32_t> columns;
  std::vector<float> weights;
  for (size_t k = 0; k < query.size; k++) {
    total += query[k];
    sizes += std::abs(query[k]);
    squares += query[k] * query[k];
    if (query[k] != 0) columns.push_back(k), weights.push_back(query[k]);
  }
  require(sizes < 1e20, "the query is not finite");
  const double length = std::sqrt(squares);
  // What a sum in float32 can lose, in steps.
  const double rounding = 255 * sizes * (columns.size() + 2) * 0x1p-23;
  std::vector<double> dots(vectors.rows);
  // Starting a thread pays only for some megabytes of work.
  const size_t chunk = kBandRows * (16384 / (columns.size() + 1) + 1);
  parallelFor(vectors.rows, chunk, threads, [&](size_t begin, size_t end, size_t) {
    float sums[kBandRows];
    for (size_t row = begin; row < end; row++) {
      if (row >= coarse.scales.rows) {
        dots[row] = simd.dot(vectors.row(row), query.data, query.size);
        continue;
      }
      if (row % kBandRows == 0)
        simd.dotBand(coarse.bandOf(row), columns.data(), weights.data(), columns.size(), sums);
      const RowScale& scale = coarse.scaleOf(row);
      // The levels lose no more than the Cauchy-Schwarz bound, nor than half a step in each column.
      dots[row] = scale.low * total + scale.step * (sums[row % kBandRows] + rounding) +
                  std::min(scale.error * length, scale.step / 2 * sizes);
    }
  });
  return dots;
}

// See `LikeSlices` in like-slices.ts.
struct Slices {
  static constexpr size_t kUsers = 8;

  explicit Slices(const Arguments& arguments)
      : offsets(arguments.array<uint32_t>("offsets")),
        narrow(arguments.array<uint16_t>("narrow", true)),
        wide(arguments.array<uint32_t>("wide", narrow.data)) {
    require(offsets.size > 0 && std::is_sorted(offsets.begin(), offsets.end()) &&
                offsets[count()] * kUsers == narrow.size + wide.size && !(narrow.data && wide.data),
            "the slices do not fit");
  }

  size_t count() const { return offsets.size - 1; }
  size_t length(size_t slice) const { return offsets[slice + 1] - offsets[slice]; }

  Span<uint32_t> offsets;
  Span<uint16_t> narrow;
  Span<uint32_t> wide;
};

// Eight sums that do not wait for each other, and one end of a loop to mispredict for all of them.
template <typename Cell>
void addLevels(const Cell* cells, size_t length, const int16_t* levels, int64_t* out) {
  int64_t sums[Slices::kUsers] = {};
  for (const Cell* end = cells + length * Slices::kUsers; cells < end; cells += Slices::kUsers) {
#pragma GCC unroll 8
    for (size_t i = 0; i < Slices::kUsers; i++) {
      sums[i] += levels[cells[i]];
      // Keeps the sum in a register. Compilers would gather into vectors, which is slower.
      asm("" : "+r"(sums[i]));
    }
  }
  std::copy_n(sums, Slices::kUsers, out);
}

}  // namespace

Job fillSlices(const Arguments& arguments) {
  const Slices slices(arguments);
  const SparseRows likes = arguments.sparse("likes");
  const auto users = arguments.sized<uint32_t>("users", slices.count() * Slices::kUsers);
  const size_t rowCount = arguments.whole("rowCount", 0, slices.narrow.data ? 65535 : INT32_MAX);

  return [=](const Simd&) {
    for (size_t place = 0; place < users.size; place++) {
      if (users[place] == kNoIndex) continue;
      const Span<uint32_t> row = likes.row(users[place], rowCount);
      const size_t slice = place / Slices::kUsers;
      require(row.size <= slices.length(slice), "a row is longer than its slice");
      size_t at = slices.offsets[slice] * Slices::kUsers + place % Slices::kUsers;
      for (size_t j = 0; j < row.size; j++, at += Slices::kUsers) {
        if (slices.narrow.data)
          slices.narrow[at] = row[j] + 1;
        else
          slices.wide[at] = row[j] + 1;
      }
    }
    return 0;
  };
}

Job quantiseRows(const Arguments& arguments) {
  const auto vectors = arguments.matrix<float>("vectors", arguments.whole("width", 1));
  const CoarseVectors coarse(arguments, vectors.width);
  require(coarse.scales.rows == vectors.rows, "the scales do not fit");

  return [=](const Simd&) {
    for (size_t row = 0; row < vectors.rows; row++) {
      const float* vector = vectors.row(row);
      const auto [least, most] = std::minmax_element(vector, vector + vectors.width);
      const double low = *least, step = (*most - low) / 255, perStep = step > 0 ? 1 / step : 0;
      require(std::isfinite(step), "a vector is not finite");
      uint8_t* levels = coarse.bandOf(row) + row % kBandRows;
      double errors = 0;
      for (size_t k = 0; k < vectors.width; k++) {
        const double above = step * (levels[k * kBandRows] = (vector[k] - low) * perStep + 0.5);
        errors += (vector[k] - low - above) * (vector[k] - low - above);
      }
      coarse.scaleOf(row) = {low, step, std::sqrt(errors)};
    }
    return 0;
  };
}

Job similarityBounds(const Arguments& arguments) {
  const auto query = arguments.array<double>("query");
  const auto vectors = arguments.matrix<float>("vectors", query.size);
  const CoarseVectors coarse(arguments, query.size);
  const Slices settled(arguments.group("settled")), recent(arguments.group("recent"));
  const size_t sliceCount = settled.count() + recent.count();
  const auto weights = arguments.sized<float>("weights", sliceCount * Slices::kUsers);
  const auto out = arguments.sized<float>("out", weights.size);
  const size_t threads = arguments.threads();

  return [=](const Simd& simd) {
    const std::vector<double> dots = dotBounds(simd, vectors, coarse, query, threads);
    double most = 1e-300;
    for (double dot : dots) most = std::max(most, std::abs(dot));
    const double step = most / 32764, perStep = 1 / step;
    // Rounded up by half a step at least, which covers all rounding of floats.
    // No cell of 16 bits can lie outside it, so those need no check.
    std::vector<int16_t> dotLevels(std::max<size_t>(dots.size() + 1, 65536));
    for (size_t row = 0; row < dots.size(); row++)
      dotLevels[row + 1] = int32_t(dots[row] * perStep + 32769.5) - 32768;
    parallelFor(sliceCount, 256, threads, [&, weights, out](size_t begin, size_t end, size_t) {
      for (size_t at = begin; at < end; at++) {
        const Slices& slices = at < settled.count() ? settled : recent;
        const size_t slice = at < settled.count() ? at : at - settled.count();
        const size_t first = slices.offsets[slice] * Slices::kUsers, length = slices.length(slice);
        int64_t sums[Slices::kUsers];
        if (slices.narrow.data) {
          addLevels(slices.narrow.data + first, length, dotLevels.data(), sums);
        } else {
          const uint32_t* cells = slices.wide.data + first;
          require(simd.greatestIndex(cells, length * Slices::kUsers) < dotLevels.size(),
                  "a column index is out of range");
          addLevels(cells, length, dotLevels.data(), sums);
        }
        for (size_t i = 0, place = at * Slices::kUsers; i < Slices::kUsers; i++, place++)
          out[place] = weights[place] > 0 ? float(step * sums[i]) * weights[place] : -INFINITY;
      }
    });
    return 0;
  };
}

}  // namespace usher
