// The second stage of the ranker: a network with one hidden layer and a linear term.
#include "aligned-buffer.h"
#include "jobs.h"
#include "parallel.h"

namespace usher {
namespace {

Network networkOf(const Arguments& arguments) {
  const size_t width = arguments.whole("width", kBlock), hidden = arguments.whole("hidden", kBlock);
  require(width % kBlock == 0 && hidden % kBlock == 0, "a layer must be a multiple of 16 wide");
  return {arguments.sized<float>("weights", width * hidden + hidden + width).data, width, hidden};
}

}  // namespace

Job networkScores(const Arguments& arguments) {
  const Network net = networkOf(arguments.group("network"));
  const auto inputs = arguments.matrix<float>("inputs", net.width);
  const auto out = arguments.sized<float>("out", inputs.rows);

  return [=](const Simd& simd) {
    thread_local AlignedBuffer<float> hidden;
    simd.networkForward(net, inputs.data, inputs.rows, hidden.reserve(inputs.rows * net.hidden),
                        out.data);
    return 0;
  };
}

Job networkGradient(const Arguments& arguments) {
  const Network net = networkOf(arguments.group("network"));
  const Arguments lists = arguments.group("lists");
  const size_t length = lists.whole("length", 1), threads = arguments.threads();
  const auto inputs = lists.matrix<float>("inputs", length * net.width);
  const auto targets = lists.sized<float>("targets", inputs.rows * length);
  const auto offsets = lists.sized<float>("offsets", targets.size);
  const auto batch = arguments.array<uint32_t>("batch");
  const auto out = arguments.sized<float>("out", (net.width + 1) * net.hidden + net.width);

  return [=](const Simd& simd) {
    // Chunks of a fixed size, added in order, keep the sum the same for any thread count.
    constexpr size_t kChunk = 8;
    const size_t chunks = (batch.size + kChunk - 1) / kChunk;
    std::vector<float> parts(chunks * out.size);
    std::vector<double> losses(chunks);
    parallelFor(batch.size, kChunk, threads, [&](size_t begin, size_t end, size_t) {
      std::vector<float> hidden(length * net.hidden), scores(length), errors(length);
      for (size_t i = begin; i < end; i++) {
        require(batch[i] < inputs.rows, "a list index is out of range");
        const float *wanted = &targets[batch[i] * length], *offset = &offsets[batch[i] * length];
        simd.networkForward(net, inputs.row(batch[i]), length, hidden.data(), scores.data());
        float top = -INFINITY, sum = 0, weight = 0;
        for (size_t j = 0; j < length; j++) top = std::max(top, scores[j] + offset[j]);
        for (size_t j = 0; j < length; j++) {
          sum += errors[j] = std::exp(std::max(scores[j] + offset[j] - top, -40.0f));
          weight += wanted[j];
        }
        const float normaliser = top + std::log(sum);
        for (size_t j = 0; j < length; j++) {
          losses[begin / kChunk] += wanted[j] * (normaliser - scores[j]);
          errors[j] = errors[j] * weight / sum - wanted[j];
        }
        simd.networkBackward(net, inputs.row(batch[i]), length, hidden.data(), errors.data(),
                             &parts[begin / kChunk * out.size]);
      }
    });
    double loss = 0;
    std::fill(out.begin(), out.end(), 0.0f);
    for (size_t chunk = 0; chunk < chunks; chunk++) {
      loss += losses[chunk];
      for (size_t i = 0; i < out.size; i++) out[i] += parts[chunk * out.size + i];
    }
    return loss;
  };
}

}  // namespace usher
