// Reorders and multiplies a sparse matrix.
#include <numeric>

#include "by-column.h"
#include "jobs.h"

namespace usher {

Job transpose(const Arguments& arguments) {
  const SparseRows rows = arguments.sparse("rows");
  const auto values = arguments.sized<float>("values", rows.columns.size, true);
  const auto outOffsets = arguments.array<uint32_t>("outOffsets");
  const auto outColumns = arguments.array<uint32_t>("outColumns");
  const auto outValues = arguments.sized<float>("outValues", values.data ? outColumns.size : 0);
  const size_t threads = arguments.threads();
  require(outOffsets.size > 0, "outOffsets must not be empty");

  return [=](const Simd&) {
    std::vector<uint32_t> groups(outOffsets.size - 1);
    std::iota(groups.begin(), groups.end(), 0);
    ByColumn sorted(rows, {groups.data(), groups.size()}, groups.size(), threads);
    require(sorted.starts.back() == outColumns.size, "a column index is out of range");
    std::copy(sorted.starts.begin(), sorted.starts.end(), outOffsets.data);
    sorted.visit([=](uint32_t to, uint32_t row, uint32_t from) {
      outColumns[to] = row;
      if (values.data) outValues[to] = values[from];
    });
    return 0;
  };
}

Job sortRows(const Arguments& arguments) {
  const SparseRows rows = arguments.sparse("rows");
  const auto times = arguments.sized<uint32_t>("times", rows.columns.size, true);
  const auto places = arguments.sized<uint32_t>("places", rows.columns.size);
  const auto sizes = arguments.sized<uint32_t>("sizes", rows.count());
  const size_t threads = arguments.threads();

  return [=](const Simd&) {
    std::atomic<bool> hasMoved{false};
    parallelFor(rows.count(), 512, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<uint64_t> keys;
      for (size_t row = begin; row < end; row++) {
        const Span<uint32_t> columns = rows.row(row);
        uint32_t* kept = places.data + rows.starts[row];
        std::iota(kept, kept + columns.size, 0);
        sizes[row] = columns.size;
        if (std::adjacent_find(columns.begin(), columns.end(), std::greater_equal<>()) ==
            columns.end())
          continue;
        if (!hasMoved) hasMoved = true;
        keys.resize(columns.size);
        for (uint32_t j = 0; j < columns.size; j++) keys[j] = uint64_t{columns[j]} << 32 | j;
        std::sort(keys.begin(), keys.end());
        const uint32_t* own = times.data ? times.data + rows.starts[row] : nullptr;
        size_t size = 0;
        for (uint64_t key : keys) {
          const uint32_t place = key;
          if (size == 0 || columns[kept[size - 1]] != columns[place]) {
            kept[size++] = place;
          } else if (!own || own[place] >= own[kept[size - 1]]) {
            kept[size - 1] = place;
          }
        }
        sizes[row] = size;
      }
    });
    return hasMoved.load();
  };
}

Job rankRows(const Arguments& arguments) {
  const SparseRows rows = arguments.sparse("rows");
  const auto times = arguments.sized<uint32_t>("times", rows.columns.size, true);
  const size_t threads = arguments.threads();

  return [=](const Simd&) {
    parallelFor(rows.count(), 512, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<std::pair<uint64_t, uint32_t>> keys;
      for (size_t row = begin; row < end; row++) {
        const Span<uint32_t> places = rows.row(row);
        keys.resize(places.size);
        for (uint32_t j = 0; j < places.size; j++)
          keys[j] = {uint64_t{times.data ? times[rows.starts[row] + j] : 0} << 32 | places[j], j};
        std::sort(keys.begin(), keys.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (uint32_t rank = 0; rank < places.size; rank++) places[keys[rank].second] = rank;
      }
    });
    return 0;
  };
}

Job multiplySparse(const Arguments& arguments) {
  const SparseRows rows = arguments.sparse("rows");
  const auto values = arguments.sized<float>("values", rows.columns.size);
  const size_t width = arguments.whole("width", 1), threads = arguments.threads();
  const auto right = arguments.matrix<float>("right", width);
  const auto out = arguments.sized<float>("out", rows.count() * width);

  return [=](const Simd&) {
    parallelFor(rows.count(), 256, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t row = begin; row < end; row++) {
        float* __restrict sums = &out[row * width];
        const Span<uint32_t> columns = rows.row(row, right.rows);
        for (size_t j = 0; j < columns.size; j++) {
          const float value = values[rows.starts[row] + j];
          const float* __restrict other = right.row(columns[j]);
          for (size_t k = 0; k < width; k++) sums[k] += value * other[k];
        }
      }
    });
    return 0;
  };
}

}  // namespace usher
