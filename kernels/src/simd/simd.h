// The inner loops, built once per instruction set from simd.cc. They trust their arguments, which
// the jobs have checked. They use no standard-library templates: the linker keeps one copy of each
// template, and that copy might hold instructions that this processor lacks.
#pragma once

#include <cstddef>
#include <cstdint>

namespace usher {

// Factor rows and the columns of matrix products come in whole blocks.
constexpr size_t kBlock = 16;
constexpr size_t kMaxStride = 512;
// Target movies per pass of the similarity sweep.
constexpr size_t kPanel = 32;
// That pass prefetches this many likes, so as many valid ones must follow the last.
constexpr size_t kRowsAhead = 24;

// (base + Σ curvature·v·vᵀ + penalty·I) x = Σ target·v, over `count` rows v that lie end to end.
// Rows, curvatures and targets go on with zeros to a whole number of blocks.
// A bias is eliminated from the system, so that x stays a whole number of vectors.
struct RowProblem {
  const float* rows;
  size_t stride;
  const float* curvatures;
  const float* targets;
  size_t count;
  const float* base;  // stride × stride, or null
  float penalty;
  double biasShare;  // 1 / (count + bias penalty), or 0 for no bias
};

// C (rows × width) += A (rows × depth) · B (depth × width). The width is in whole blocks.
template <typename T>
struct ProductOf {
  const T* a;
  size_t aRowStep, aDepthStep;
  const T* b;
  size_t bStride;
  T* c;
  size_t cStride;
  size_t rows, depth, width;
};
using Product = ProductOf<double>;
using FloatProduct = ProductOf<float>;

// The ranker weights a history in this many ways at once, one in each lane of a SIMD vector.
constexpr size_t kLanes = 4;

// The movies that a query has reached, numbered as they come. Any other's slot is past the last.
struct Slots {
  uint32_t *slotOf, *movies;
};

struct Network {
  const float* weights;
  size_t width, hidden;
};

struct FactorScan {
  const float* factors;
  size_t stride, count;
  const float* norms;
  const float* remainingNorms;
  const double* offsets;
  const double* remainingOffsets;
  const float* query;
  double queryNorm;
};

// Users who lie end to end, against a panel of 16-bit products. A cell holds column j in its low
// half, and column j + kPanel / 2 in its high half. A level l stands for at most l · step − limit.
struct PanelScan {
  const uint32_t *cells, *offsets, *rows;
  const float *scales, *userThresholds, *columnThresholds;
  float step, limit;
};

// A band holds so many rows of 8-bit levels, column by column, with a cache line for each.
constexpr size_t kBandRows = 64;

// A user's upper bounds, and a bit for each column where they reach either kind of threshold.
struct Reach {
  uint32_t ofUser, ofColumns;
  float bounds[kPanel];
};

struct Simd {
  const char* name;
  void (*gatherRows)(const float* from, size_t stride, const uint32_t* rows, size_t count,
                     float* to);
  // Both improve x in place and return the bias.
  float (*solveByGradients)(const RowProblem&, int steps, float* x);
  float (*solveExactly)(const RowProblem&, double* scratch, float* x);
  // Adds Σ curvature·v·vᵀ to the upper triangle of `matrix`.
  void (*addOuterProducts)(const RowProblem&, double* scratch, double* matrix);
  void (*multiplyAdd)(const Product&);
  // The first position from `from` on whose score may reach `threshold`, or the count.
  size_t (*nextContender)(const FactorScan&, size_t from, double threshold);
  double (*dot)(const float* row, const double* query, size_t length);
  void (*dotFloatRows)(const float* vectors, size_t width, const uint32_t* rows, size_t count,
                       const float* query, float* out);
  void (*addRow)(const float* row, size_t length, double* sum);
  void (*widenRow)(const float* row, size_t length, double* to);
  // The sum of `length` columns of some rows, in the order of the rows.
  void (*sumFloatRows)(const float* from, size_t stride, const uint32_t* rows, size_t count,
                       size_t length, double* sum);
  // The same for rows of kPanel values, each times its weight if there are any.
  void (*sumPanelRows)(const double* panel, const uint32_t* rows, const float* weights,
                       size_t count, double* sum);
  // The first user from `from` on who reaches any threshold, or `end`.
  size_t (*nextReaching)(const PanelScan&, size_t from, size_t end, Reach&);
  // Writes Σ weight · level over some columns, for each row of a band.
  void (*dotBand)(const uint8_t* band, const uint32_t* columns, const float* weights, size_t count,
                  float* out);
  // Writes step · (row · query − shift) for each of some rows.
  void (*dotLevelRows)(const uint8_t* levels, size_t width, const uint32_t* rows, size_t count,
                       const int16_t* query, int32_t shift, float step, float* out);
  void (*multiplyAddFloats)(const FloatProduct&);
  uint32_t (*greatestIndex)(const uint32_t* indexes, size_t count);
  // Adds weight · lanes to each target's sums, and returns how many slots are now in use.
  size_t (*spreadRow)(const uint32_t* targets, const float* weights, size_t count,
                      const float* lanes, const Slots&, size_t used, float* sums);
  // Finds each lane's greatest absolute value, and adds the lane, scaled to length 1 and weighted,
  // to `totals`.
  void (*addNormalised)(const float* sums, size_t count, const float* weights, float* maxima,
                        float* totals);
  // Turns `count` scores into twice as many inputs, in place.
  void (*compressScores)(float* row, size_t count, const float* shares, const float* scales);
  void (*dotQueries)(const float* vectors, size_t width, const uint32_t* rows, size_t count,
                     const float* queries, float* out);
  void (*networkForward)(const Network&, const float* inputs, size_t count, float* hidden,
                         float* scores);
  // Adds to `gradient`, from the `hidden` of the forward pass, which it overwrites.
  void (*networkBackward)(const Network&, const float* inputs, size_t count, float* hidden,
                          const float* errors, float* gradient);
  // Does nothing but multiply and add, and returns how many operations that was.
  double (*spin)(size_t rounds);
};

// Rows that addOuterProducts widens to float64 at a time.
constexpr size_t kGathered = 32;
constexpr size_t solverScratchSize(size_t stride) { return stride * (stride + 2 * kGathered + 2); }

extern const Simd baselineSimd, avx2Simd, avx512Simd;

}  // namespace usher
