#include "minioc/fourier/analyze.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "minioc/error.hpp"
#include "minioc/fourier/damping.hpp"
#include "minioc/fourier/smoothing.hpp"
#include "minioc/fourier/two_grid.hpp"

namespace minioc {
namespace {

double constant(const Data& data, const std::string& name) {
  if (!data.is_constant()) {
    throw InputError("problem." + name,
                     "Fourier analysis needs a constant " + name +
                         ": give a number, or measure the factor with `minioc rate`");
  }
  return data.constant();
}

LevelShape finest_level(const Grid& grid, const Problem& problem, const Options& options) {
  const double diffusion = constant(problem.diffusion, "diffusion");
  LevelShape shape;
  shape.dimension = grid.dimension();
  shape.coupling = std::sqrt(constant(problem.weight, "weight") / problem.alpha);
  double finest = grid.spacing(0);
  for (int axis = 0; axis < shape.dimension; ++axis) finest = std::min(finest, grid.spacing(axis));
  for (int axis = 0; axis < shape.dimension; ++axis) {
    shape.conductance[axis] = diffusion / std::pow(grid.spacing(axis), 2);
    shape.ratio[axis] = grid.spacing(axis) <= std::sqrt(2.0) * finest ? options.coarsening : 1;
  }
  return shape;
}

}  // namespace

Analysis analyze(const Grid& grid, const Problem& problem, const Options& options) {
  const LevelShape shape = finest_level(grid, problem, options);
  const double omega = damping(options, shape);
  const int divisions = fourier::coarse_lattice * (shape.dimension == 2 ? 32 : 6);
  return {omega, fourier::SmoothingFactor(options, shape, divisions)(omega),
          fourier::two_grid_factor(options, shape, omega)};
}

}  // namespace minioc
