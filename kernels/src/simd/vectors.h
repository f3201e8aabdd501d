// Compiler vector types of the widest size that this build may use.
#pragma once

#include <utility>

#include "simd.h"

namespace usher {
namespace {

#if defined(__AVX512F__)
constexpr size_t kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr size_t kVectorBytes = 32;
#else
constexpr size_t kVectorBytes = 16;
#endif

template <typename T, size_t Bytes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(Bytes)));
};

using Floats = VectorOf<float, kVectorBytes>::Type;
using Integers = VectorOf<int32_t, kVectorBytes>::Type;
using Words = VectorOf<uint32_t, kVectorBytes>::Type;
using Doubles = VectorOf<double, kVectorBytes>::Type;
constexpr size_t kFloats = kVectorBytes / sizeof(float);
constexpr size_t kDoubles = kVectorBytes / sizeof(double);

#define USHER_INLINE inline __attribute__((always_inline))

// Typed arrays promise no alignment, hence memcpy, which compiles to one unaligned move.
template <typename Vector>
USHER_INLINE Vector loadAs(const void* from) {
  Vector vector;
  __builtin_memcpy(&vector, from, sizeof vector);
  return vector;
}

template <typename Vector>
USHER_INLINE void store(void* to, Vector vector) {
  __builtin_memcpy(to, &vector, sizeof vector);
}

USHER_INLINE Floats load(const float* from) { return loadAs<Floats>(from); }
USHER_INLINE Doubles load(const double* from) { return loadAs<Doubles>(from); }

// Lane by lane, which GCC turns into one conversion where __builtin_convertvector gives it two.
USHER_INLINE Doubles widen(const float* from) {
  Doubles wide;
#pragma GCC unroll 8
  for (size_t i = 0; i < kDoubles; i++) wide[i] = from[i];
  return wide;
}

template <typename T, size_t Bytes>
USHER_INLINE T sumHalves(typename VectorOf<T, Bytes>::Type vector) {
  if constexpr (Bytes == 2 * sizeof(T)) {
    return vector[0] + vector[1];
  } else {
    union {
      typename VectorOf<T, Bytes>::Type whole;
      typename VectorOf<T, Bytes / 2>::Type halves[2];
    } split{vector};
    return sumHalves<T, Bytes / 2>(split.halves[0] + split.halves[1]);
  }
}

USHER_INLINE float sumLanes(Floats vector) { return sumHalves<float, kVectorBytes>(vector); }
USHER_INLINE double sumLanes(Doubles vector) { return sumHalves<double, kVectorBytes>(vector); }

// The sums of neighbouring lanes, first of a and then of b.
template <size_t... Lane>
USHER_INLINE Floats sumPairs(Floats a, Floats b, std::index_sequence<Lane...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (2 * Lane)...) +
         __builtin_shufflevector(a, b, (2 * Lane + 1)...);
#else
  return __builtin_shuffle(a, b, Integers{(2 * Lane)...}) +
         __builtin_shuffle(a, b, Integers{(2 * Lane + 1)...});
#endif
}

// Lane j is the sum of the lanes of make(j). Together these cost a third of what they do apart.
template <size_t Count = kFloats, typename Make>
USHER_INLINE Floats sumLanesOfEach(Make make, size_t first = 0) {
  if constexpr (Count == 1) {
    return make(first);
  } else {
    return sumPairs(sumLanesOfEach<Count / 2>(make, first),
                    sumLanesOfEach<Count / 2>(make, first + Count / 2),
                    std::make_index_sequence<kFloats>());
  }
}

}  // namespace
}  // namespace usher
