#include "fourier/damping.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <stdexcept>

#include "fourier/smoothing.hpp"

namespace minioc {
namespace {

/// The omega that damps the least and the greatest of a real symbol's high frequencies alike.
template <class Symbol>
double balanced_damping(const LevelShape& shape, Symbol symbol) {
  double least = std::numeric_limits<double>::infinity();
  double greatest = 0;
  for (const fourier::Mode& mode : fourier::high_modes(shape)) {
    least = std::min(least, symbol(mode));
    greatest = std::max(greatest, symbol(mode));
  }
  return 2 / (least + greatest);
}

}  // namespace

double jacobi_damping_floor(const LevelShape& shape) {
  return balanced_damping(shape, [](const fourier::Mode& mode) { return mode.laplacian; });
}

double red_over_relaxation(const LevelShape& shape) {
  constexpr int samples = 32;
  // The error that Jacobi smooths least swings only along the weakest axis that coarsens.
  double weakest = HUGE_VAL;
  double total = 0;
  for (int axis = 0; axis < shape.dimension; ++axis) {
    total += shape.conductance[axis];
    if (shape.ratio[axis] > 1) weakest = std::min(weakest, shape.conductance[axis]);
  }
  const std::complex<double> largest_z =
      std::pow((1 - weakest / total) / std::complex(1.0, fourier::relative_coupling(shape)), 2);
  const auto factor = [&](double omega) {
    double worst = 0;
    for (int n = 1; n <= samples; ++n) {
      const std::complex<double> z = largest_z * (1.0 * n / samples);
      worst = std::max(worst, std::norm(z * (1 - omega + omega * z)));
    }
    return worst;
  };
  double best = 1;
  for (int n = 1; n < samples; ++n) {
    if (const double omega = 1 + 1.0 * n / samples; factor(omega) < factor(best)) best = omega;
  }
  return best;
}

double damping(const Options& options, const LevelShape& shape) {
  if (options.damping.rule == Damping::Rule::fixed) return options.damping.value;
  const bool tuned = options.damping.rule == Damping::Rule::tuned;
  const auto best = [&] { return fourier::SmoothingFactor(options, shape).best_damping(); };
  const auto mass_times_laplacian = [](const fourier::Mode& mode) {
    return mode.mass * mode.laplacian;
  };
  const double gamma_squared = std::pow(fourier::relative_coupling(shape), 2);
  switch (options.smoother) {
    case Smoother::red_black:
      return tuned ? best() : 1;
    case Smoother::cjr:
      return std::max(jacobi_damping_floor(shape), (2 + gamma_squared) / (4 + gamma_squared));
    case Smoother::bsr:
    case Smoother::ibsr:
      return tuned ? best() : balanced_damping(shape, mass_times_laplacian);
  }
  throw std::logic_error("the smoother has no damping");
}

}  // namespace minioc
