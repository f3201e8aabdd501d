// One half step of alternating least squares, and the Gram matrix that the implicit form needs.
#include <cstring>

#include "aligned-buffer.h"
#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

struct RowScratch {
  std::vector<float> curvatures, targets;
  AlignedBuffer<float> rows;
  AlignedBuffer<double> solver;
};

}  // namespace

Job halfStep(const Arguments& arguments) {
  const size_t stride = factorStride(arguments), threads = arguments.threads();
  const SparseRows rows = arguments.sparse("rows");
  const auto values = arguments.sized<float>("values", rows.columns.size, true);
  const auto fixed = arguments.matrix<float>("fixed", stride);
  const auto fixedBiases = arguments.sized<float>("fixedBiases", fixed.rows, true);
  const auto base = arguments.sized<float>("base", stride * stride, true);
  const auto factors = arguments.sized<float>("factors", rows.count() * stride);
  const auto biases = arguments.sized<float>("biases", rows.count(), true);
  const double mean = arguments.number("mean"), alpha = arguments.number("alpha");
  const double penalty = arguments.number("penalty"),
               exponent = arguments.number("penaltyExponent");
  const double biasPenalty = arguments.number("biasPenalty");
  const int steps = arguments.whole("steps", 0, 1000);
  const bool implicit = base.data;

  return [=](const Simd& simd) {
    // When each fixed row will be read many times, a well-placed copy repays its making.
    AlignedBuffer<float> copy;
    const float* fixedRows = fixed.data;
    if (rows.count() > 1 && rows.columns.size > 8 * fixed.rows) {
      fixedRows = static_cast<float*>(std::memcpy(copy.reserve(fixed.rows * stride), fixed.data,
                                                  fixed.rows * stride * sizeof(float)));
    }
    std::vector<RowScratch> scratches(threads);
    parallelFor(rows.count(), 32, threads, [&](size_t begin, size_t end, size_t thread) {
      RowScratch& scratch = scratches[thread];
      for (size_t row = begin; row < end; row++) {
        const Span<uint32_t> columns = rows.row(row, fixed.rows);
        float* x = factors.data + row * stride;
        if (columns.size == 0) {
          std::fill_n(x, stride, 0.0f);
          if (biases.data) biases[row] = 0;
          continue;
        }
        const size_t padded = (columns.size + kBlock - 1) / kBlock * kBlock;
        scratch.curvatures.assign(padded, 0);
        scratch.targets.assign(padded, 0);
        const size_t first = columns.data - rows.columns.data;
        for (size_t j = 0; j < columns.size; j++) {
          const double value = values.data ? values[first + j] : 1;
          const double fixedBias = fixedBiases.data ? fixedBiases[columns[j]] : 0;
          scratch.curvatures[j] = implicit ? alpha * value : 1;
          scratch.targets[j] = implicit ? (1 + alpha) * value : value - mean - fixedBias;
        }
        float* gathered = scratch.rows.reserve(padded * stride);
        std::fill(gathered + columns.size * stride, gathered + padded * stride, 0.0f);
        simd.gatherRows(fixedRows, stride, columns.data, columns.size, gathered);
        const RowProblem problem{gathered,
                                 stride,
                                 scratch.curvatures.data(),
                                 scratch.targets.data(),
                                 columns.size,
                                 base.data,
                                 static_cast<float>(penalty * std::pow(columns.size, exponent)),
                                 biases.data ? 1 / (columns.size + biasPenalty) : 0};
        const float bias =
            steps == 0
                ? simd.solveExactly(problem, scratch.solver.reserve(solverScratchSize(stride)), x)
                : simd.solveByGradients(problem, steps, x);
        if (biases.data) biases[row] = bias;
      }
    });
    return 0;
  };
}

Job gram(const Arguments& arguments) {
  const size_t stride = factorStride(arguments), threads = arguments.threads();
  const auto factors = arguments.matrix<float>("factors", stride);
  const auto out = arguments.sized<float>("out", stride * stride);

  return [=](const Simd& simd) {
    // A fixed number of parts, added in order, keeps the sum the same for any thread count.
    constexpr size_t kParts = 32;
    const size_t chunk = factors.rows / kParts + 1;
    const std::vector<float> ones(chunk, 1);
    std::vector<double> parts(kParts * out.size);
    parallelFor(factors.rows, chunk, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<double> scratch(solverScratchSize(stride));
      const RowProblem rows{factors.row(begin), stride,  ones.data(), nullptr,
                            end - begin,        nullptr, 0,           0};
      simd.addOuterProducts(rows, scratch.data(), &parts[begin / chunk * out.size]);
    });
    for (size_t i = 0; i < stride; i++) {
      for (size_t j = i; j < stride; j++) {
        double sum = 0;
        for (size_t part = 0; part < kParts; part++) sum += parts[part * out.size + i * stride + j];
        out[i * stride + j] = out[j * stride + i] = sum;
      }
    }
    return 0;
  };
}

}  // namespace usher
