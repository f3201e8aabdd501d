// One half step of alternating least squares, and the Gram matrix that the implicit form needs.
#include <cstring>
#include <numeric>

#include "aligned-buffer.h"
#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

struct RowScratch {
  std::vector<float> curvatures, targets;
  // The columns that are fitted, and the places of those that are held out.
  std::vector<uint32_t> columns, probes;
  AlignedBuffer<float> rows;
  AlignedBuffer<double> solver;
};

// The share of entries that is held out. They are the same ones for a matrix and its transpose.
constexpr uint32_t kProbePeriod = 256;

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
  const float relaxation = arguments.numberOr("relaxation", 1);
  const auto probeErrors = arguments.sized<double>("probeErrors", rows.count(), true);
  const bool implicit = base.data;

  return [=](const Simd& simd) {
    // When each fixed row will be read many times, an aligned copy is worth its cost.
    AlignedBuffer<float> copy;
    const float* fixedRows = fixed.data;
    const bool isAligned = reinterpret_cast<uintptr_t>(fixed.data) % 64 == 0;
    if (!isAligned && rows.count() > 1 && rows.columns.size > 8 * fixed.rows) {
      fixedRows = static_cast<float*>(std::memcpy(copy.reserve(fixed.rows * stride), fixed.data,
                                                  fixed.rows * stride * sizeof(float)));
    }
    std::vector<RowScratch> scratches(threads);
    parallelFor(rows.count(), 32, threads, [&](size_t begin, size_t end, size_t thread) {
      RowScratch& scratch = scratches[thread];
      for (size_t row = begin; row < end; row++) {
        const Span<uint32_t> all = rows.row(row);
        require(all.size == 0 || simd.greatestIndex(all.data, all.size) < fixed.rows,
                "a column index is out of range");
        const size_t first = all.data - rows.columns.data;
        const auto valueAt = [&](size_t j) -> double {
          return values.data ? values[first + j] : 1;
        };
        const auto residualAt = [&](size_t j) {
          return valueAt(j) - mean - (fixedBiases.data ? fixedBiases[all[j]] : 0);
        };
        scratch.columns.resize(all.size);
        scratch.curvatures.assign(all.size + kBlock, 0);
        scratch.targets.assign(all.size + kBlock, 0);
        scratch.probes.clear();
        size_t count = 0;
        for (size_t j = 0; j < all.size; j++) {
          if (probeErrors.data && (row + all[j]) % kProbePeriod == 0) {
            scratch.probes.push_back(j);
            continue;
          }
          scratch.columns[count] = all[j];
          scratch.curvatures[count] = implicit ? alpha * valueAt(j) : 1;
          scratch.targets[count++] = implicit ? (1 + alpha) * valueAt(j) : residualAt(j);
        }

        float* kept = factors.data + row * stride;
        alignas(64) float x[kMaxStride];
        float bias = 0;
        std::copy_n(kept, stride, x);
        if (count == 0) {
          std::fill_n(x, stride, 0.0f);
        } else {
          const size_t padded = (count + kBlock - 1) / kBlock * kBlock;
          float* gathered = scratch.rows.reserve(padded * stride);
          std::fill(gathered + count * stride, gathered + padded * stride, 0.0f);
          simd.gatherRows(fixedRows, stride, scratch.columns.data(), count, gathered);
          // The next row's first entries arrive while this one is solved.
          const Span<uint32_t> next = row + 1 < end ? rows.row(row + 1) : Span<uint32_t>{};
          for (size_t j = 0; j < std::min(next.size, kBlock); j++) {
            for (size_t k = 0; k < stride; k += kBlock)
              __builtin_prefetch(fixedRows + next[j] * stride + k, 0, 2);
          }
          const RowProblem problem{gathered,
                                   stride,
                                   scratch.curvatures.data(),
                                   scratch.targets.data(),
                                   count,
                                   base.data,
                                   static_cast<float>(penalty * std::pow(count, exponent)),
                                   biases.data ? 1 / (count + biasPenalty) : 0};
          bias = steps == 0 ? simd.solveExactly(
                                  problem, scratch.solver.reserve(solverScratchSize(stride)), x)
                            : simd.solveByGradients(problem, steps, x);
        }
        if (probeErrors.data) probeErrors[row] = 0;
        for (uint32_t j : scratch.probes) {
          const float* other = fixedRows + all[j] * stride;
          probeErrors[row] +=
              std::pow(residualAt(j) - std::inner_product(x, x + stride, other, bias), 2);
        }
        const float beyond = count == 0 ? 0 : relaxation - 1;
        for (size_t k = 0; k < stride; k++)
          kept[k] = beyond ? x[k] + beyond * (x[k] - kept[k]) : x[k];
        if (biases.data) biases[row] = beyond ? bias + beyond * (bias - biases[row]) : bias;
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
