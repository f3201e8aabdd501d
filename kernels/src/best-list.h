#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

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
      replaceWorst(entry);
    } else {
      entries_[size_++] = entry;
      std::push_heap(entries_, entries_ + size_);
    }
    if (size_ == capacity_) threshold_ = entries_[0].score;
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
  void replaceWorst(Scored<Score> entry) {
    size_t hole = 0;
    for (size_t child; (child = 2 * hole + 1) < size_; hole = child) {
      child += child + 1 < size_ && entries_[child] < entries_[child + 1];
      if (!(entry < entries_[child])) break;
      entries_[hole] = entries_[child];
    }
    entries_[hole] = entry;
  }

  Scored<Score>* entries_;
  uint32_t capacity_, size_ = 0;
  Score threshold_ = -std::numeric_limits<Score>::infinity();
};

// The best `length` positive scores. For long lists it beats a heap: whenever the buffer fills, its
// worse half goes.
class BestBuffer {
 public:
  explicit BestBuffer(size_t length) : length_(length) {}

  float threshold() const { return threshold_; }

  // Returns the new threshold.
  float offer(Scored<float> entry) {
    entries_.push_back(entry);
    if (entries_.size() > 2 * length_) keepBest();
    return threshold_;
  }

  const std::vector<Scored<float>>& sorted() {
    if (entries_.size() > length_) keepBest();
    std::sort(entries_.begin(), entries_.end());
    return entries_;
  }

 private:
  void keepBest() {
    std::nth_element(entries_.begin(), entries_.begin() + length_, entries_.end());
    threshold_ = entries_[length_].score;
    entries_.resize(length_);
  }

  size_t length_;
  std::vector<Scored<float>> entries_;
  float threshold_ = std::numeric_limits<float>::min();
};

}  // namespace usher
