// The machine's two limits: the bandwidth of STREAM's triad, and the rate of multiply-adds.
// Usage: limits elements=N

#include <algorithm>
#include <array>
#include <cstdint>

#include "peer.hpp"

namespace {

template <class Work>
double least_seconds(int repeats, const Work& work) {
  double least = peer::seconds_of(work);
  for (int repeat = 1; repeat < repeats; ++repeat) least = std::min(least, peer::seconds_of(work));
  return least;
}

/// Counts 24 bytes an element, as STREAM does. Returns zero if the sums are wrong.
double triad_bandwidth(std::int64_t count) {
  const std::array arrays{peer::allocate(count), peer::allocate(count), peer::allocate(count)};
  double* const a = arrays[0].get();
  double* const b = arrays[1].get();
  double* const c = arrays[2].get();
#pragma omp parallel for schedule(static)
  for (std::int64_t i = 0; i < count; ++i) {
    a[i] = 0;
    b[i] = 1;
    c[i] = 2;
  }
  const double seconds = least_seconds(10, [=] {
#pragma omp parallel for simd schedule(static)
    for (std::int64_t i = 0; i < count; ++i) a[i] = b[i] + 3 * c[i];
  });
  const bool right = std::all_of(a, a + count, [](double value) { return value == 7; });
  return right ? 24 * static_cast<double>(count) / seconds : 0;
}

#if defined(__AVX512F__)
constexpr int lanes = 8;
#elif defined(__AVX__)
constexpr int lanes = 4;
#else
constexpr int lanes = 2;
#endif
using Vector = double __attribute__((vector_size(lanes * sizeof(double))));

/// In double, over enough independent chains to fill the vector units' pipelines.
double peak_flops() {
  constexpr int chains = 12;
  constexpr int steps = 1 << 23;
  double flops = 0;
  volatile double opaque = 0.5;  // The compiler may neither know the start nor drop the result.
  const double seconds = least_seconds(5, [&] {
    const double factor = opaque;
    double done = 0;
    double total = 0;
#pragma omp parallel reduction(+ : done, total)
    {
      std::array<Vector, chains> values{};
      for (int chain = 0; chain < chains; ++chain) values[chain] += chain * factor;
      for (int step = 0; step < steps; ++step) {
#pragma GCC unroll chains
        for (Vector& value : values) value = value * factor + 1;
      }
      for (int at = 0; at < chains * lanes; ++at) total += values[at / lanes][at % lanes];
      done += 2.0 * lanes * chains * steps;
    }
    opaque = total > 0 ? factor : 0;
    flops = done;
  });
  return flops / seconds;
}

}  // namespace

int main(int argc, char** argv) {
  const double bandwidth = triad_bandwidth(peer::Arguments(argc, argv).integer("elements"));
  peer::report("bytes_per_second", bandwidth);
  peer::report("flops_per_second", peak_flops());
  return bandwidth > 0 ? 0 : 1;
}
