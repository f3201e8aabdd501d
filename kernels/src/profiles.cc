// Sums of tag vectors, and their cosines to one query. All is float64 until one last rounding, so
// that every route to a similarity gives the same float32.
#include <numeric>

#include "jobs.h"
#include "parallel.h"
#include "running-sums.h"

namespace usher {
namespace {

void dotEach(const Simd& simd, Matrix<float> vectors, const double* query, Span<uint32_t> rows,
             Span<double> out, size_t threads) {
  parallelFor(out.size, 256, threads, [&](size_t begin, size_t end, size_t) {
    for (size_t i = begin; i < end; i++) {
      const size_t row = rows.data ? rows[i] : i;
      require(row < vectors.rows, "a row index is out of range");
      out[i] = simd.dot(vectors.row(row), query, vectors.width);
    }
  });
}

float cosine(double sum, double norm) { return norm > 0 ? sum / norm : -INFINITY; }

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

Job dotOwnRows(const Arguments& arguments) {
  const auto vectors = arguments.matrix<float>("vectors", arguments.whole("width", 1));
  const size_t own = arguments.whole("own");
  const auto rows = arguments.array<uint32_t>("rows");
  const auto out = arguments.sized<float>("out", rows.size);

  return [=](const Simd& simd) {
    require(std::max<size_t>(own, simd.greatestIndex(rows.data, rows.size)) < vectors.rows,
            "a row index is out of range");
    simd.dotFloatRows(vectors.data, vectors.width, rows.data, rows.size, vectors.row(own),
                      out.data);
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
    // Many groups take one strip of the vectors at a time, which stays in the cache.
    constexpr size_t kStrip = 64;
    parallelFor(groups.count(), 8192, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t group = begin; group < end; group++) {
        groups.row(group, vectors.rows);
        norms[group] = 0;
      }
      for (size_t first = 0; first < vectors.width; first += kStrip) {
        const size_t length = std::min(kStrip, vectors.width - first);
        for (size_t group = begin; group < end; group++) {
          const Span<uint32_t> rows = groups.row(group);
          double sum[kStrip] = {}, squares[8] = {};
          simd.sumFloatRows(vectors.data + first, vectors.width, rows.data, rows.size, length, sum);
          for (size_t k = 0; k < kStrip; k += 8) {
            for (size_t i = 0; i < 8; i++) squares[i] += sum[k + i] * sum[k + i];
          }
          norms[group] += std::accumulate(squares, squares + 8, 0.0);
          if (sums.data) std::copy_n(sum, length, &sums[group * vectors.width + first]);
        }
      }
      for (size_t group = begin; group < end; group++) norms[group] = std::sqrt(norms[group]);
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
      std::vector<uint32_t> wanted;
      for (uint32_t user : users) {
        for (uint32_t row : likes.row(user, vectors.rows)) {
          if (std::isnan(std::exchange(dots[row], 0))) wanted.push_back(row);
        }
      }
      std::vector<double> found(wanted.size());
      dotEach(simd, vectors, query.data, {wanted.data(), wanted.size()},
              {found.data(), found.size()}, threads);
      for (size_t i = 0; i < wanted.size(); i++) dots[wanted[i]] = found[i];
      for (size_t i = 0; i < users.size; i++) {
        double sum = 0;
        for (uint32_t row : likes.row(users[i])) sum += dots[row];
        out[i] = cosine(sum, norms[users[i]]);
      }
      return 0;
    }
    dotEach(simd, vectors, query.data, {}, {dots.data(), dots.size()}, threads);
    const FixedPoint fixedDots(dots);
    parallelFor(likes.count(), 4096, threads,
                [&, likes, norms, out](size_t begin, size_t end, size_t) {
                  const size_t start = *std::min_element(&likes.starts[begin], &likes.starts[end]);
                  RunningSums sums(fixedDots, likes.columns, start);
                  for (size_t user = begin; user < end; user++)
                    out[user] = cosine(sums.over(likes.row(user)), norms[user]);
                });
    return 0;
  };
}

}  // namespace usher
