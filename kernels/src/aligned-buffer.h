#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>

namespace usher {

constexpr size_t kHugePage = 2 << 20;

// Without huge pages, reading rows at random spends most of its time on address translation.
inline void adviseHugePages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  const auto start = reinterpret_cast<uintptr_t>(memory);
  const uintptr_t first = (start + kHugePage - 1) / kHugePage * kHugePage;
  const uintptr_t last = (start + bytes) / kHugePage * kHugePage;
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

// Uninitialised memory that starts on a cache line. A large buffer asks for huge pages.
template <typename T>
class AlignedBuffer {
 public:
  // Room for `count` values. What it held is lost if it has to grow.
  T* reserve(size_t count) {
    if (count <= capacity_ && memory_) return memory_.get();
    constexpr size_t kLine = 64;
    const size_t alignment = count * sizeof(T) >= kHugePage / 4 ? kHugePage : kLine;
    const size_t bytes = (count * sizeof(T) / alignment + 1) * alignment;
    memory_.reset(static_cast<T*>(std::aligned_alloc(alignment, bytes)));
    if (!memory_) throw std::bad_alloc();
    adviseHugePages(memory_.get(), bytes);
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
