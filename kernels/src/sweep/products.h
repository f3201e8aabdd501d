#pragma once

#include <memory>
#include <numeric>

#include "../panel-product.h"
#include "../parallel.h"
#include "coarse-panel.h"

namespace usher {

// The products of every basis vector with one panel of targets after another, exact and coarse.
class SweepProducts {
 public:
  // With `isSymmetric`, the targets are the basis vectors themselves, in the order of `order`.
  SweepProducts(std::vector<const float*> basis, size_t width, std::vector<uint32_t> order,
                bool isSymmetric)
      : basis_(std::move(basis)),
        width_(width),
        order_(std::move(order)),
        exact(buffer_.reserve(basis_.size() * kPanel)),
        coarse(basis_.size(), survey()),
        kept_(isSymmetric && !isSparse() && basis_.size() <= kMostKept ? blocks() * blocks() : 0) {}

  // Takes up panel number `at`, and multiplies each column by its scale.
  void fill(const Simd& simd, size_t at, const Panel& panel, const double* scales, size_t threads) {
    parallelFor(blocks(), 4, threads, [&](size_t begin, size_t end, size_t) {
      for (size_t block = begin; block < end; block++) {
        // Sparse rows are read in their own order, which is that of memory.
        const auto slotAt = [&](size_t i) {
          return isSparse() ? block * kPanel + i : order_[block * kPanel + i];
        };
        const size_t count = std::min(kPanel, basis_.size() - block * kPanel);
        alignas(64) Block products;
        if (isSparse())
          multiplySparse(simd, panel, block * kPanel, count, products);
        else if (block < at && !kept_.empty())
          takeMirror(at, block, products);
        else
          multiplyDense(simd, panel, at, block, count, products);
        for (size_t i = 0; i < count; i++) {
          double* row = exact + slotAt(i) * kPanel;
          for (size_t j = 0; j < kPanel; j++) row[j] = products.cells[i * kPanel + j] * scales[j];
          coarse.setRow(slotAt(i), row);
        }
      }
    });
  }

 private:
  struct Block {
    double cells[kPanel * kPanel];
  };

  // A block is kept until its transpose is needed. That takes up to 2 · n² bytes: 800 MB for this
  // n.
  static constexpr size_t kMostKept = 20000;
  // Vectors count as sparse if at most one entry in this many is not 0.
  static constexpr size_t kSparse = 8;

  size_t blocks() const { return (basis_.size() + kPanel - 1) / kPanel; }
  bool isSparse() const { return !offsets_.empty(); }

  // Lists the entries if the vectors are sparse, and returns the greatest norm.
  double survey() {
    double greatest = 0;
    offsets_.assign(1, 0);
    for (const float* vector : basis_) {
      double squares[8] = {};
      size_t k = 0;
      for (; k + 8 <= width_; k += 8) {
        for (size_t i = 0; i < 8; i++)
          squares[i] += static_cast<double>(vector[k + i]) * vector[k + i];
      }
      for (; k < width_; k++) squares[0] += static_cast<double>(vector[k]) * vector[k];
      greatest = std::max(greatest, std::accumulate(squares, squares + 8, 0.0));
      for (k = 0; isSparse() && k < width_; k++) {
        if (vector[k] != 0) columns_.push_back(k), values_.push_back(vector[k]);
      }
      if (columns_.size() * kSparse > basis_.size() * width_) offsets_.clear();
      if (isSparse()) offsets_.push_back(columns_.size());
    }
    require(std::isfinite(greatest), "a vector is not finite");
    return std::sqrt(greatest);
  }

  void multiplySparse(const Simd& simd, const Panel& panel, size_t first, size_t count,
                      Block& out) const {
    for (size_t i = 0; i < count; i++) {
      const size_t start = offsets_[first + i];
      simd.sumPanelRows(panel.row(0), columns_.data() + start, values_.data() + start,
                        offsets_[first + i + 1] - start, out.cells + i * kPanel);
    }
  }

  void multiplyDense(const Simd& simd, const Panel& panel, size_t at, size_t block, size_t count,
                     Block& out) {
    const float* rows[kPanel];
    for (size_t i = 0; i < count; i++) rows[i] = basis_[order_[block * kPanel + i]];
    panel.multiply(simd, rows, count, out.cells);
    if (kept_.empty() || block == at) return;
    std::fill(out.cells + count * kPanel, out.cells + kPanel * kPanel, 0);
    kept_[block * blocks() + at] = std::make_unique<Block>(out);
  }

  void takeMirror(size_t at, size_t block, Block& out) {
    const auto mirror = std::move(kept_[at * blocks() + block]);
    for (size_t i = 0; i < kPanel; i++) {
      for (size_t j = 0; j < kPanel; j++) out.cells[j * kPanel + i] = mirror->cells[i * kPanel + j];
    }
  }

  std::vector<const float*> basis_;
  size_t width_;
  std::vector<uint32_t> order_, offsets_, columns_;
  std::vector<float> values_;
  AlignedBuffer<double> buffer_;

 public:
  // By basis vector and column.
  double* const exact;
  CoarsePanel coarse;

 private:
  std::vector<std::unique_ptr<Block>> kept_;
};

}  // namespace usher
