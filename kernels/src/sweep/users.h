#pragma once

#include <algorithm>

#include "../aligned-buffer.h"
#include "../arguments.h"
#include "../parallel.h"
#include "../simd/simd.h"

namespace usher {

// The users who have a profile, laid end to end, those with most likes first. Neighbours then take
// equally many turns of a loop, whose end the branch predictor learns.
struct SweepUsers {
  // `slotOf` renames the liked rows.
  SweepUsers(const SparseRows& likes, Span<double> allNorms, const std::vector<uint32_t>& slotOf,
             size_t threads) {
    // A counting sort: `places` becomes the next free place for each number of likes.
    std::vector<uint32_t> counts(likes.count()), places(1);
    size_t total = 0;
    for (uint32_t user = 0; user < counts.size(); user++) {
      total += counts[user] = allNorms[user] > 0 ? likes.row(user).size : 0;
      if (counts[user] >= places.size()) places.resize(counts[user] + size_t{1});
      places[counts[user]]++;
    }
    require(total < UINT32_MAX, "there are too many likes");
    uint32_t taken = 0;
    for (size_t count = places.size() - 1; count > 0; count--)
      taken += std::exchange(places[count], taken);
    indexes.resize(taken);
    std::vector<uint32_t> placeOf(counts.size());
    for (uint32_t user = 0; user < counts.size(); user++) {
      if (counts[user] > 0) indexes[placeOf[user] = places[counts[user]]++] = user;
    }
    for (uint32_t user : indexes) {
      offsets.push_back(offsets.back() + counts[user]);
      norms.push_back(allNorms[user]);
      scales.push_back(1 / allNorms[user]);
    }
    rows = buffer.reserve(total + kRowsAhead);
    // In the users' own order, so that their likes are read from end to end.
    parallelFor(counts.size(), 4096, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t user = begin; user < end; user++) {
        if (counts[user] == 0) continue;
        uint32_t* next = rows + offsets[placeOf[user]];
        for (uint32_t row : likes.row(user, slotOf.size())) *next++ = slotOf[row];
      }
    });
    std::fill_n(rows + total, kRowsAhead, 0);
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
