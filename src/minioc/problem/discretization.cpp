#include "minioc/problem/discretization.hpp"

#include <cmath>
#include <limits>

#include "minioc/grid/loop.hpp"
#include "minioc/problem/sampling.hpp"

namespace minioc::detail {
namespace {

struct CopyBoundary {
  Coefficient<double> boundary;
  Field<double> solution;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    solution(i, j, k, 0) = boundary(i, j, k);
  }
};

}  // namespace

void Discretization::load(const Grid& geometry, const Problem& problem) {
  const auto take = [&](const char* name, const Data& data, Rule rule, auto& field) {
    return sample(grid, geometry, data, std::string("problem.") + name, rule, field);
  };
  alpha = problem.alpha;
  beta = problem.beta;
  const double mean_target = take("target", problem.target, Rule::finite, target);
  const double mean_source = take("source", problem.source, Rule::finite, source);
  take("lower", problem.lower, Rule::below_infinity, lower);
  take("upper", problem.upper, Rule::above_minus_infinity, upper);
  check_bounds(grid, geometry, lower, upper);
  const double mean_boundary = take("boundary", problem.boundary, Rule::finite, boundary);
  mean_kappa = take("diffusion", problem.diffusion, Rule::positive, kappa);
  mean_weight = take("weight", problem.weight, Rule::non_negative, weight);

  double diagonal = 0;
  for (int axis = 0; axis < grid.dimension; ++axis) {
    diagonal += 2 * mean_kappa / squared(geometry.spacing(axis));
  }
  unit = std::exp2(std::round(std::log2(diagonal)));  // a power of two adds no rounding
  data_size = (mean_source + mean_weight * mean_target / std::sqrt(alpha)) / unit + mean_boundary;
  grid.context.world.agree([&] {
    diffusion = kappa.varies() ? edge_diffusion(grid, kappa.field(), 1 / unit)
                               : uniform_diffusion<double>(grid.plan.mesh, mean_kappa / unit);
  });
}

void Discretization::impose_boundary() const {
  static const std::string label = "miniOC::Problem::boundary";
  for (int axis = 0; axis < grid.dimension; ++axis) {
    for (const int index : {0, grid.nodes.end[axis] - 1}) {
      Box face = grid.nodes;
      face.begin[axis] = index;
      face.end[axis] = index + 1;
      for_each_node(grid.context, label, intersect(face, grid.stored),
                    CopyBoundary{boundary, solution});
    }
  }
}

ControlLaw Discretization::law(Variant variant) const {
  if (variant == Variant::given) return {1 / alpha, beta, lower, upper};
  const double bound = variant == Variant::no_control ? 0 : std::numeric_limits<double>::infinity();
  return {1 / alpha, 0, Coefficient(-bound), Coefficient(bound)};
}

}  // namespace minioc::detail
