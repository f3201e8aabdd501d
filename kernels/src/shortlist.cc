// The pass over the vectors of newly added movies.
#include "best-list.h"
#include "jobs.h"

namespace usher {

Job shortlist(const Arguments& arguments) {
  const Arguments rows = arguments.group("rows"), query = arguments.group("query");
  const auto vector = query.array<double>("vector");
  const auto isUsed = rows.sized<uint8_t>("isUsed", vector.size);
  const auto counts = rows.matrix<float>("counts", kBandRows);
  const auto bands = rows.sized<uint8_t>("bands", counts.rows * kBandRows * vector.size);
  const auto placeOf = rows.sized<uint32_t>("places", counts.rows * kBandRows);
  const auto movies = rows.array<uint32_t>("movies");
  const float weight = query.number("weight"), most = query.number("most");
  const size_t first = query.whole("first");
  const auto excluded = query.array<uint32_t>("excluded");
  const auto allowed = query.array<uint8_t>("allowed", true);
  const Arguments levels = arguments.group("levels");
  const double zero = levels.number("zero"), perUnit = levels.number("perUnit");
  const auto places = arguments.array<uint32_t>("places");
  const auto outScores = arguments.sized<float>("scores", places.size);

  return [=](const Simd& simd) {
    double greatest = 1e-30;
    for (double value : vector) greatest = std::max(greatest, std::abs(value));
    // Whole weights of this size keep every sum exact in float32.
    const double top = (1 << 24) / UINT8_MAX / std::max<size_t>(vector.size, 1);
    std::vector<uint32_t> columns;
    std::vector<float> weights;
    float ofZeros = 0;
    for (size_t k = 0; k < vector.size; k++) {
      const float whole = std::round(vector[k] / greatest * top);
      if (!isUsed[k] || whole == 0) continue;
      columns.push_back(k), weights.push_back(whole);
      ofZeros += zero * whole;
    }
    const float step = greatest / top / perUnit;

    std::vector<Scored<float>> storage(places.size);
    BestList<float> best(storage.data(), storage.size());
    for (size_t band = 0; band < counts.rows; band++) {
      float scores[kBandRows];
      simd.dotBand(&bands[band * kBandRows * vector.size], columns.data(), weights.data(),
                   columns.size(), scores);
      const float *own = counts.row(band), threshold = best.threshold();
      int reaching = 0;
      for (size_t i = 0; i < kBandRows; i++) {
        // In this order, so that an empty slot's NaN comes through.
        const float bonus = weight * own[i] > most ? most : weight * own[i];
        scores[i] = step * (scores[i] - ofZeros) + bonus;
        reaching |= scores[i] >= threshold;
      }
      for (size_t i = 0; reaching && i < kBandRows; i++) {
        if (!(scores[i] >= best.threshold())) continue;
        const uint32_t place = placeOf[band * kBandRows + i];
        require(place < movies.size, "a place is out of range");
        const uint32_t movie = movies[place];
        if (movie >= first && (!allowed.data || (movie < allowed.size && allowed[movie])) &&
            !std::binary_search(excluded.begin(), excluded.end(), movie))
          best.offer({scores[i], place});
      }
    }
    return best.drain(places.data, outScores.data);
  };
}

}  // namespace usher
