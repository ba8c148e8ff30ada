#include "solver/cycle_count.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace minioc::detail {
namespace {

constexpr int most_cycles = 4;
/// A grid's first step may move the active sets by more than further cycles could gain.
constexpr int most_cycles_at_first = 2;
/// A slower cycle may soon need GMRES.
constexpr double slowest_rate = 0.2;
/// A cycle too many costs more than a step too many, so less than this share of one is left out.
constexpr double doubtful_share = 0.1;

}  // namespace

void CycleCount::start(int level) {
  if (std::exchange(level_, level) != level + 1) forget();
  is_new_level_ = true;
  noise_ *= 4;  // It grows with the square of the cell count.
}

int CycleCount::for_step(double drop) const {
  if (!(rate_ > 0 && rate_ <= slowest_rate)) return 1;
  const auto cycles_for = [&](double gain) { return std::log(gain) / std::log(rate_); };
  const double cycles =
      std::min(std::ceil(cycles_for(drop) - doubtful_share), std::round(cycles_for(noise_)));
  const double most = is_new_level_ ? most_cycles_at_first : most_cycles;
  return cycles > 1 ? static_cast<int>(std::min(cycles, most)) : 1;
}

void CycleCount::learn(const Norms& before, const Norms& after, int cycles) {
  is_new_level_ = false;
  rate_ = std::pow(after.residual() / before.residual(), 1.0 / cycles);
  noise_ = after.noise / before.residual();
}

}  // namespace minioc::detail
