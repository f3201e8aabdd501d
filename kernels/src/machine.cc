// Checksums of files, and the limit of arithmetic that benchmarks hold the kernels against.
#include "jobs.h"
#include "parallel.h"

// From the zlib that Node itself has.
extern "C" __attribute__((visibility("default"))) unsigned long crc32(unsigned long,
                                                                      const unsigned char*,
                                                                      unsigned);

namespace usher {

Job checksum(const Arguments& arguments) {
  const auto bytes = arguments.array<uint8_t>("bytes");
  const size_t previous = arguments.whole("previous");
  require(bytes.size <= INT32_MAX, "there are too many bytes for one call");
  return [=](const Simd&) { return crc32(previous, bytes.data, bytes.size); };
}

Job spin(const Arguments& arguments) {
  const size_t rounds = arguments.whole("rounds"), threads = arguments.threads();
  return [=](const Simd& simd) {
    std::vector<double> operations(threads);
    parallelFor(threads, 1, threads,
                [&](size_t at, size_t, size_t) { operations[at] = simd.spin(rounds); });
    return operations[0] * threads;
  };
}

}  // namespace usher
