#pragma once

#include "arguments.h"
#include "parallel.h"

namespace usher {

// Sorts the entries of sparse rows into groups by their column, in two threaded passes. Within a
// group they keep the order of the rows.
class ByColumn {
 public:
  // `groupOf` has a group for each column. An entry with a column or a group past the last is left
  // out.
  ByColumn(const SparseRows& rows, Span<uint32_t> groupOf, size_t groups, size_t threads)
      : starts(groups + 1), rows_(rows), groupOf_(groupOf), next_(std::min<size_t>(threads, 8)) {
    for (auto& counts : next_) counts.resize(groups);
    visit([](uint32_t, uint32_t, uint32_t) {});
    uint32_t total = 0;
    for (size_t group = 0; group < groups; starts[++group] = total) {
      for (auto& counts : next_) total += std::exchange(counts[group], total);
    }
  }

  // Calls place(its place among the sorted, its row, its place among the rows) for each entry. Once
  // only.
  template <typename Place>
  void visit(Place place) {
    const size_t share = rows_.count() / next_.size() + 1;
    parallelFor(rows_.count(), share, next_.size(), [&](size_t begin, size_t end, size_t) {
      uint32_t* next = next_[begin / share].data();
      const size_t groups = starts.size() - 1;
      for (size_t row = begin; row < end; row++) {
        for (const uint32_t& column : rows_.row(row)) {
          if (column < groupOf_.size && groupOf_[column] < groups)
            place(next[groupOf_[column]]++, row, &column - rows_.columns.data);
        }
      }
    });
  }

  std::vector<uint32_t> starts;

 private:
  SparseRows rows_;
  Span<uint32_t> groupOf_;
  std::vector<std::vector<uint32_t>> next_;
};

}  // namespace usher
