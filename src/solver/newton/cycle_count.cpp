#include "solver/newton/cycle_count.hpp"

#include <algorithm>
#include <cmath>

namespace minioc::detail {
namespace {

constexpr int most_cycles = 4;
/// A cycle too many costs more than a step too many, so less than this share of one is left out.
constexpr double doubtful_share = 0.1;

}  // namespace

int CycleCount::for_step(double drop) const {
  if (cycles_ == 0) return unlearnt_;
  if (!(rate_ > 0 && rate_ <= good_drop)) return 1;
  const auto cycles_for = [&](double gain) { return std::log(gain) / std::log(rate_); };
  const double cycles =
      std::min(std::ceil(cycles_for(drop) - doubtful_share), std::round(cycles_for(noise_)));
  // Cycles gain nothing beyond the error of the active sets. That was at most what the last step
  // left, and Newton's method at best squares it.
  const double most = std::min(2 * cycles_, most_cycles);
  return cycles > 1 ? static_cast<int>(std::min(cycles, most)) : 1;
}

void CycleCount::learn(const Norms& before, const Norms& after, int cycles) {
  cycles_ = cycles;
  rate_ = std::pow(after.residual() / before.residual(), 1.0 / cycles);
  noise_ = after.noise / before.residual();
}

}  // namespace minioc::detail
