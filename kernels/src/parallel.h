#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace usher {

// How many calls of `parallelFor` are running on several threads. Background work makes way for them.
inline std::atomic<int> parallelCalls{0};

// Calls work(begin, end, thread) on every chunk of [0, count). The chunks do not depend on the
// thread count, so neither do results. The first exception stops the rest and is rethrown.
template <typename Work>
void parallelFor(size_t count, size_t chunk, size_t threads, Work work) {
  std::atomic<size_t> next{0};
  std::exception_ptr failure;
  std::mutex failureLock;
  const auto drain = [&](size_t thread) {
    try {
      for (size_t begin; (begin = next.fetch_add(chunk)) < count;) {
        work(begin, std::min(begin + chunk, count), thread);
      }
    } catch (...) {
      next = count;
      const std::lock_guard<std::mutex> guard(failureLock);
      if (!failure) failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    for (size_t thread = 1; thread < threads && thread * chunk < count; thread++) {
      helpers.emplace_back(drain, thread);
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started do all the work.
  }
  parallelCalls += !helpers.empty();
  drain(0);
  for (std::thread& helper : helpers) helper.join();
  parallelCalls -= !helpers.empty();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace usher
