#pragma once

#include <algorithm>

#include "../aligned-buffer.h"
#include "../arguments.h"
#include "../simd/simd.h"

namespace usher {

// The users who have a profile, laid end to end, those with most likes first. Neighbours then take
// equally many turns of a loop, whose end the processor foresees.
struct SweepUsers {
  // `slotOf` renames the liked rows.
  SweepUsers(const SparseRows& likes, Span<double> allNorms, const std::vector<uint32_t>& slotOf) {
    std::vector<uint64_t> keys;
    size_t total = 0;
    for (uint32_t user = 0; user < likes.count(); user++) {
      const uint32_t count = likes.row(user, slotOf.size()).size;
      if (!(allNorms[user] > 0) || count == 0) continue;
      keys.push_back(uint64_t{~count} << 32 | user);
      total += count;
    }
    require(total < UINT32_MAX, "there are too many likes");
    std::sort(keys.begin(), keys.end());
    uint32_t* next = rows = buffer.reserve(total + kRowsAhead);
    for (uint32_t user : keys) {
      for (uint32_t row : likes.row(user)) *next++ = slotOf[row];
      indexes.push_back(user);
      offsets.push_back(next - rows);
      norms.push_back(allNorms[user]);
      scales.push_back(1 / allNorms[user]);
    }
    std::fill_n(next, kRowsAhead, 0);
  }

  size_t count() const { return indexes.size(); }
  Span<uint32_t> liked(size_t at) const {
    return {rows + offsets[at], offsets[at + 1] - offsets[at]};
  }

  float similarity(size_t at, const double* panel, size_t column) const {
    double sum = 0;
    for (uint32_t row : liked(at)) sum += panel[row * kPanel + column];
    return sum / norms[at];
  }

  AlignedBuffer<uint32_t> buffer;
  uint32_t* rows;
  std::vector<uint32_t> indexes, offsets{0};
  std::vector<double> norms;
  std::vector<float> scales;
};

// The users who may be among one target's best, as far as bounds can tell.
class Contenders {
 public:
  struct Entry {
    float upper, lower;
    uint32_t at;
    // One who has rated the target raises no threshold, since one table leaves them out.
    bool hasRated;
  };

  explicit Contenders(size_t length) : length_(length), room_(2 * length + 16) {}

  // Returns what an upper bound must reach from now on.
  float offer(const Entry& entry) {
    entries.push_back(entry);
    if (entries.size() >= room_) prune();
    return threshold_;
  }

  void prune() {
    const auto rated =
        std::partition(entries.begin(), entries.end(), [](auto& one) { return !one.hasRated; });
    if (static_cast<size_t>(rated - entries.begin()) >= length_) {
      std::nth_element(entries.begin(), entries.begin() + length_ - 1, rated,
                       [](auto& a, auto& b) { return a.lower > b.lower; });
      threshold_ = entries[length_ - 1].lower;
      const auto isOut = [&](auto& one) { return one.upper < threshold_; };
      entries.erase(std::remove_if(entries.begin(), entries.end(), isOut), entries.end());
    }
    room_ = std::max(room_, 2 * entries.size());
  }

  std::vector<Entry> entries;

 private:
  size_t length_, room_;
  float threshold_ = -INFINITY;
};

}  // namespace usher
