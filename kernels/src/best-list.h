#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace usher {

template <typename Score>
struct Scored {
  Score score;
  uint32_t index;

  // Sorts best first, with ties to the lower index.
  bool operator<(const Scored& other) const {
    return score > other.score || (score == other.score && index < other.index);
  }
};

// The best `capacity` entries offered, as a heap over storage that the caller owns.
template <typename Score>
class BestList {
 public:
  BestList(Scored<Score>* storage, size_t capacity) : entries_(storage), capacity_(capacity) {}

  // Nothing below this can enter.
  Score threshold() const { return threshold_; }

  void offer(Scored<Score> entry) {
    if (size_ == capacity_) {
      if (size_ == 0 || !(entry < entries_[0])) return;
      std::pop_heap(entries_, entries_ + size_--);
    }
    entries_[size_++] = entry;
    std::push_heap(entries_, entries_ + size_);
    if (size_ == capacity_) threshold_ = entries_[0].score;
  }

  void absorb(const BestList& other) {
    for (size_t i = 0; i < other.size_; i++) offer(other.entries_[i]);
  }

  // Writes the entries best first, and returns their number. The list is spent afterwards.
  size_t drain(uint32_t* indexes, Score* scores) {
    std::sort_heap(entries_, entries_ + size_);
    for (size_t i = 0; i < size_; i++) {
      indexes[i] = entries_[i].index;
      scores[i] = entries_[i].score;
    }
    return size_;
  }

 private:
  Scored<Score>* entries_;
  uint32_t capacity_, size_ = 0;
  Score threshold_ = -std::numeric_limits<Score>::infinity();
};

}  // namespace usher
