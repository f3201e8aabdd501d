// How many rows hold each pair of chosen columns.
#include "jobs.h"
#include "parallel.h"

namespace usher {

Job countPairs(const Arguments& arguments) {
  const size_t size = arguments.whole("size", 0, 1 << 16), threads = arguments.threads();
  const SparseRows rows = arguments.sparse("rows");
  const auto slotOf = arguments.array<uint32_t>("slotOf");
  const auto out = arguments.sized<uint32_t>("out", size * size);

  return [=](const Simd&) {
    // Each share owns every threads-th row of the lower triangle, so no count is contended.
    parallelFor(threads, 1, threads, [&](size_t share, size_t, size_t) {
      std::vector<uint32_t> slots;
      for (size_t row = 0; row < rows.count(); row++) {
        slots.clear();
        for (uint32_t column : rows.row(row, slotOf.size)) {
          if (slotOf[column] < size) slots.push_back(slotOf[column]);
        }
        std::sort(slots.begin(), slots.end());
        for (size_t i = 0; i < slots.size(); i++) {
          if (slots[i] % threads != share) continue;
          uint32_t* counts = &out[slots[i] * size];
          for (size_t j = 0; j <= i; j++) counts[slots[j]]++;
        }
      }
    });
    for (size_t i = 0; i < size; i++) {
      for (size_t j = 0; j < i; j++) out[j * size + i] = out[i * size + j];
    }
    return 0;
  };
}

}  // namespace usher
