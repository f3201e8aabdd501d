// Sums of tag vectors, and their cosines to one query. All is float64 until one last rounding, so
// that every route to a similarity gives the same float32.
#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

void dotEach(const Simd& simd, Matrix<float> vectors, const double* query, Span<uint32_t> rows,
             Span<double> out, size_t threads) {
  parallelFor(out.size, 512, threads, [&](size_t begin, size_t end, size_t) {
    for (size_t i = begin; i < end; i++) {
      const size_t row = rows.data ? rows[i] : i;
      require(row < vectors.rows, "a row index is out of range");
      out[i] = simd.dot(vectors.row(row), query, vectors.width);
    }
  });
}

// Four sums at once, and a last group without a loop: a mispredicted branch costs as much as
// twenty likes.
template <typename Dot>
float cosine(Span<uint32_t> liked, uint32_t vectorCount, double norm, Dot dot) {
  if (!(norm > 0) || liked.size == 0) return -INFINITY;
  const auto checkedDot = [&](size_t j) {
    require(liked[j] < vectorCount, "a column index is out of range");
    return dot(liked[j]);
  };
  double sums[4] = {};
  size_t j = 0;
  for (; j + 4 < liked.size; j += 4) {
    for (size_t k = 0; k < 4; k++) sums[k] += checkedDot(j + k);
  }
  static constexpr double kCounts[] = {1, 1, 1, 1, 0, 0, 0};
  const size_t left = liked.size - j;
  for (size_t k = 0; k < 4; k++)
    sums[k] += kCounts[4 - left + k] * checkedDot(std::min(j + k, liked.size - 1));
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) / norm;
}

}  // namespace

Job dotRows(const Arguments& arguments) {
  const auto query = arguments.array<double>("query");
  const auto vectors = arguments.matrix<float>("vectors", query.size);
  const auto rows = arguments.array<uint32_t>("rows", true);
  const auto out = arguments.sized<double>("out", rows.data ? rows.size : vectors.rows);
  const size_t threads = arguments.threads();

  return [=](const Simd& simd) {
    dotEach(simd, vectors, query.data, rows, out, threads);
    return 0;
  };
}

Job sumRows(const Arguments& arguments) {
  const auto vectors = arguments.matrix<float>("vectors", arguments.whole("width", 1));
  const SparseRows groups = arguments.sparse("groups");
  const auto norms = arguments.sized<double>("norms", groups.count());
  const auto sums = arguments.sized<double>("sums", groups.count() * vectors.width, true);
  const size_t threads = arguments.threads();

  return [=](const Simd& simd) {
    parallelFor(groups.count(), 256, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<double> scratch(sums.data ? 0 : vectors.width);
      for (size_t group = begin; group < end; group++) {
        double* sum = sums.data ? &sums[group * vectors.width] : scratch.data();
        std::fill_n(sum, vectors.width, 0);
        for (uint32_t row : groups.row(group, vectors.rows))
          simd.addRow(vectors.row(row), vectors.width, sum);
        double squares = 0;
        for (size_t k = 0; k < vectors.width; k++) squares += sum[k] * sum[k];
        norms[group] = std::sqrt(squares);
      }
    });
    return 0;
  };
}

Job profileSimilarities(const Arguments& arguments) {
  const auto query = arguments.array<double>("query");
  const auto vectors = arguments.matrix<float>("vectors", query.size);
  const SparseRows likes = arguments.sparse("likes");
  const auto norms = arguments.sized<double>("norms", likes.count());
  const auto users = arguments.array<uint32_t>("users", true);
  const auto out = arguments.sized<float>("out", users.data ? users.size : likes.count());
  const size_t threads = arguments.threads();

  return [=](const Simd& simd) {
    std::vector<double> dots(vectors.rows, NAN);
    if (users.data) {
      // A few users need only the movies that they like.
      const auto lazyDot = [&](uint32_t row) {
        if (std::isnan(dots[row]))
          dots[row] = simd.dot(vectors.row(row), query.data, vectors.width);
        return dots[row];
      };
      for (size_t i = 0; i < users.size; i++) {
        const Span<uint32_t> liked = likes.row(users[i]);
        out[i] = cosine(liked, vectors.rows, norms[users[i]], lazyDot);
      }
      return 0;
    }
    dotEach(simd, vectors, query.data, {}, {dots.data(), dots.size()}, threads);
    parallelFor(likes.count(), 4096, threads, [&](size_t begin, size_t end, size_t) {
      const auto storedDot = [stored = dots.data()](uint32_t row) { return stored[row]; };
      for (size_t user = begin; user < end; user++) {
        out[user] = cosine(likes.row(user), vectors.rows, norms[user], storedDot);
      }
    });
    return 0;
  };
}

}  // namespace usher
