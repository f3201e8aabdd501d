#pragma once

#include <string_view>
#include <unordered_map>

#include "../arguments.h"

namespace usher {

// The rows of a matrix, with equal ones taken together.
struct DistinctRows {
  // Without `merges`, it takes every row for distinct, and reads none.
  template <typename T>
  DistinctRows(Matrix<T> matrix, bool merges) : slotOf(matrix.rows) {
    std::unordered_map<std::string_view, uint32_t> slots;
    for (size_t row = 0; row < matrix.rows; row++) {
      const std::string_view bytes(reinterpret_cast<const char*>(matrix.row(row)),
                                   matrix.width * sizeof(T));
      slotOf[row] = merges ? slots.emplace(bytes, slots.size()).first->second : row;
      if (slotOf[row] == members.size()) members.emplace_back();
      members[slotOf[row]].push_back(row);
    }
  }

  size_t count() const { return members.size(); }

  std::vector<uint32_t> slotOf;
  // The rows of each slot.
  std::vector<std::vector<uint32_t>> members;
};

}  // namespace usher
