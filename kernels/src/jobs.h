// Each kernel reads its arguments on the JavaScript thread and returns a job that may run on any.
// The TypeScript file that wraps a kernel documents its arguments.
#pragma once

#include <functional>

#include "arguments.h"
#include "simd/simd.h"

namespace usher {

using Job = std::function<double(const Simd&)>;

constexpr uint32_t kNoIndex = UINT32_MAX;

inline size_t factorStride(const Arguments& arguments) {
  const size_t stride = arguments.whole("stride", kBlock, kMaxStride);
  require(stride % kBlock == 0, "stride must be a multiple of 16");
  return stride;
}

Job halfStep(const Arguments&);
Job gram(const Arguments&);
Job multiply(const Arguments&);
Job invert(const Arguments&);
Job countPairs(const Arguments&);
Job topScores(const Arguments&);
Job selectTop(const Arguments&);
Job dotRows(const Arguments&);
Job dotOwnRows(const Arguments&);
Job sumRows(const Arguments&);
Job profileSimilarities(const Arguments&);
Job sweep(const Arguments&);
Job spread(const Arguments&);
Job pickCandidates(const Arguments&);
Job projectHistory(const Arguments&);
Job dotQueries(const Arguments&);
Job describeCandidates(const Arguments&);
Job log1pInPlace(const Arguments&);
Job networkScores(const Arguments&);
Job networkGradient(const Arguments&);
Job nearbyPairs(const Arguments&);
Job multiplyFloats(const Arguments&);
Job multiplyDoubles(const Arguments&);
Job transpose(const Arguments&);
Job multiplySparse(const Arguments&);
Job sortRows(const Arguments&);
Job rankRows(const Arguments&);
Job quantiseRows(const Arguments&);
Job dotByteRows(const Arguments&);
Job sumByteRows(const Arguments&);
Job addTerms(const Arguments&);
Job compareTerms(const Arguments&);
Job shortlist(const Arguments&);
Job signedRoots(const Arguments&);
Job fillSlices(const Arguments&);
Job similarityBounds(const Arguments&);
Job checksum(const Arguments&);
Job spin(const Arguments&);

}  // namespace usher
