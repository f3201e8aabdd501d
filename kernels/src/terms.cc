// How like a history some movies are, by their terms. Two weightings of the history go side by side.
#include "jobs.h"

namespace usher {
namespace {

// A row of terms for each movie, with a weight beside each.
struct TermRows {
  explicit TermRows(const Arguments& arguments)
      : offsets(arguments.array<uint32_t>("offsets")),
        columns(arguments.array<uint32_t>("columns")),
        weights(arguments.sized<float>("weights", columns.size)) {
    require(offsets.size > 0, "offsets must not be empty");
  }

  // Calls visit(place, terms, weights) for each of the movies that has a row.
  template <typename Visit>
  void each(Span<uint32_t> movies, size_t termCount, Visit visit) const {
    const SparseRows rows{
        {offsets.data, offsets.size - 1}, {offsets.data + 1, offsets.size - 1}, columns};
    // The rows lie far apart, so their offsets and then their entries are fetched ahead.
    constexpr size_t kAhead = 4;
    for (uint32_t movie : movies) __builtin_prefetch(offsets.data + movie);
    for (size_t j = 0; j < movies.size + kAhead; j++) {
      if (j < movies.size && movies[j] < rows.count()) {
        for (size_t at = offsets[movies[j]]; at < offsets[movies[j] + 1]; at += kBlock)
          __builtin_prefetch(columns.data + at), __builtin_prefetch(weights.data + at);
      }
      if (j < kAhead || movies[j - kAhead] >= rows.count()) continue;
      const Span<uint32_t> row = rows.row(movies[j - kAhead], termCount);
      visit(j - kAhead, row, &weights[row.data - columns.data]);
    }
  }

  Span<uint32_t> offsets, columns;
  Span<float> weights;
};

}  // namespace

Job addTerms(const Arguments& arguments) {
  const TermRows rows(arguments.group("rows"));
  const auto movies = arguments.array<uint32_t>("movies");
  const auto shares = arguments.sized<float>("shares", 2 * movies.size, true);
  const auto sums = arguments.matrix<float>("sums", 2);

  return [=](const Simd&) {
    rows.each(movies, sums.rows, [&](size_t j, Span<uint32_t> terms, const float* weights) {
      if (!shares.data) {
        for (uint32_t term : terms) sums.row(term)[0] = sums.row(term)[1] = 0;
        return;
      }
      const float first = shares[2 * j], second = shares[2 * j + 1];
      for (size_t at = 0; at < terms.size; at++) {
        float* sum = sums.row(terms[at]);
        sum[0] += first * weights[at], sum[1] += second * weights[at];
      }
    });
    return 0;
  };
}

Job compareTerms(const Arguments& arguments) {
  const TermRows rows(arguments.group("rows"));
  const auto movies = arguments.array<uint32_t>("movies");
  const auto sums = arguments.matrix<float>("sums", 2);
  const auto kinds = arguments.array<uint8_t>("kinds");
  const auto out = arguments.array<float>("out");
  const size_t stride = arguments.whole("stride", movies.size);

  return [=](const Simd&) {
    const size_t termCount = std::min(sums.rows, kinds.size);
    rows.each(movies, termCount, [&](size_t j, Span<uint32_t> terms, const float* weights) {
      // A row's terms come in runs of one kind, whose sums stay in registers.
      for (size_t at = 0; at < terms.size;) {
        const size_t kind = kinds[terms[at]], to = 2 * kind * stride + j;
        require(to + stride < out.size, "out has no room for a kind");
        float first = 0, second = 0;
        for (; at < terms.size && kinds[terms[at]] == kind; at++) {
          first += weights[at] * sums.row(terms[at])[0];
          second += weights[at] * sums.row(terms[at])[1];
        }
        out[to] += first, out[to + stride] += second;
      }
    });
    return 0;
  };
}

Job signedRoots(const Arguments& arguments) {
  const auto values = arguments.array<float>("values");
  const auto out = arguments.sized<float>("out", values.size);
  return [=](const Simd&) {
    for (size_t i = 0; i < values.size; i++)
      out[i] = std::copysign(std::sqrt(std::abs(values[i])), values[i]);
    return 0;
  };
}

}  // namespace usher
