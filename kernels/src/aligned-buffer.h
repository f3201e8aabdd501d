#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace usher {

// Uninitialised memory that starts on a cache line. A large buffer asks for huge pages, without
// which reading rows at random spends most of its time on address translation.
template <typename T>
class AlignedBuffer {
 public:
  // Room for `count` values. What it held is lost if it has to grow.
  T* reserve(size_t count) {
    if (count <= capacity_ && memory_) return memory_.get();
    constexpr size_t kLine = 64, kHugePage = 2 << 20;
    const size_t alignment = count * sizeof(T) >= kHugePage / 4 ? kHugePage : kLine;
    const size_t bytes = (count * sizeof(T) / alignment + 1) * alignment;
    memory_.reset(static_cast<T*>(std::aligned_alloc(alignment, bytes)));
    if (!memory_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (alignment == kHugePage) madvise(memory_.get(), bytes, MADV_HUGEPAGE);
#endif
    capacity_ = bytes / sizeof(T);
    return memory_.get();
  }

 private:
  struct Free {
    void operator()(T* memory) const { std::free(memory); }
  };

  std::unique_ptr<T, Free> memory_;
  size_t capacity_ = 0;
};

}  // namespace usher
