#include "problem/discretization.hpp"

#include <cfloat>
#include <cmath>
#include <limits>

#include "kernel/fill.hpp"
#include "minioc/error.hpp"
#include "problem/faults.hpp"
#include "problem/sampling.hpp"
#include "problem/validate.hpp"
#include "problem/walls.hpp"

namespace minioc::detail {
namespace {

struct CopyBoundary {
  static constexpr const char* label = "miniOC::Problem::boundary";
  Coefficient<double> boundary;
  Field<double> state;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const { state.set(n, 0, boundary(n)); }
  void declare(Access& access) const { access.reads(boundary).writes(state); }
};

/// Squares of residuals stay within double's range for data from the inverse of this up to it.
constexpr double largest_plain_size = 1e60;

/// Both it and its inverse are normal numbers.
constexpr double largest_unit = 1e305;

struct WeightedTarget {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Problem::weighted_target";
  Coefficient<double> weight;
  Coefficient<double> target;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    return {{weight(n) > 0 ? weight(n) * magnitude(target(n)) : broadcast<W>(0.0)}};
  }
  void declare(Access& access) const { access.reads(weight).reads(target).flops(3); }
};

struct Logarithm {
  static constexpr const char* label = "miniOC::Problem::logarithm";
  Field<double> field;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 1> operator()(Node n) const { return {{log(field(n))}}; }
  void declare(Access& access) const { access.reads(field); }
};

/// Of a stage's one term, on every rank.
template <class Stage>
double mean_of(Subgrid& grid, const Box& nodes, const Stage& stage) {
  Pass pass(grid, Operation::setup, nodes);
  return sum_over_all_ranks(pass, stage)[0] / static_cast<double>(nodes.count());
}

struct MagnitudeWithWalls {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Problem::magnitude";
  WithWalls data;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    return {{magnitude(data(n))}};
  }
  void declare(Access& access) const { access.reads(data.volume()); }
};

double mean_magnitude(Subgrid& grid, const Box& nodes, const WithWalls& data) {
  return data.varies() ? mean_of(grid, nodes, MagnitudeWithWalls{data})
                       : std::abs(data.volume().constant());
}

/// Of L, for a diffusion of 1.
double unit_diagonal(const Mesh& mesh) {
  double diagonal = 0;
  for (int axis = 0; axis < mesh.dimension(); ++axis) diagonal += 2 / squared(mesh.spacing()[axis]);
  return diagonal;
}

struct Extreme {
  Field<double> field;
  bool least;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& so_far) const {
    so_far = least ? lesser(so_far, field(i, j, k)) : greater(so_far, field(i, j, k));
  }
};

template <class Reducer>
double extreme(const Subgrid& grid, const Box& nodes, const Coefficient<double>& data) {
  if (!data.varies()) return data.constant();
  constexpr bool least = std::is_same_v<Reducer, Kokkos::Min<double>>;
  double value = reduce_nodes<Reducer>(grid.context, "miniOC::Problem::extreme",
                                       intersect(grid.owned, nodes), Extreme{data.field(), least});
  least ? grid.context.world.min(&value, 1) : grid.context.world.max(&value, 1);
  return value;
}

}  // namespace

void Discretization::load(const Grid& geometry, const Problem& problem) {
  const auto take = [&](const char* name, const Data& data, Rule rule, auto& field) {
    return sample(grid, geometry, grid.nodes, data, std::string("problem.") + name, rule, field);
  };
  has_volume_control = detail::has_volume_control(geometry, problem);
  volume_alpha = alpha = problem.alpha;
  alpha_vanishes = has_volume_control && alpha == 0;
  beta = problem.beta;
  mean_weight = take("weight", problem.weight, Rule::non_negative, weight);
  greatest_weight = extreme<Kokkos::Max<double>>(grid, grid.nodes, weight);
  observes_volume = mean_weight > 0;
  double weighted_target = load_target(geometry, problem.target);
  double mean_source =
      sample(grid, geometry, grid.unknowns, problem.source, "problem.source", Rule::finite, source);
  take("lower", has_volume_control ? problem.lower : 0, Rule::below_infinity, lower);
  take("upper", has_volume_control ? problem.upper : 0, Rule::above_minus_infinity, upper);
  check_bounds(grid, geometry, grid.nodes, "problem.", lower, upper);
  require_a_cost_or_bounds();
  weighted_target += load_active_walls(geometry, problem);
  const double mean_boundary = load_boundary(geometry, problem.boundary);
  load_diffusion(geometry, problem.diffusion);
  active.measure_reach(grid, diffusion, unit);
  if (!has_volume_control) volume_alpha = alpha = alpha_like_the_walls(geometry);
  load_reaction_and_walls(geometry, problem);
  if (has_wall_terms) mean_source = mean_magnitude(grid, grid.unknowns, whole_source());
  load_state_bounds(geometry, problem);
  is_driven = mean_source + mean_boundary > 0 || !nonlinear_reaction().exponential.is_zero();

  const double mean_target = mean_weight > 0 ? weighted_target / mean_weight : 0;
  state_size = mean_target + mean_source / least_stiffness + mean_boundary;
  typical_weight = std::max(mean_weight, has_state_bounds ? weight_of_bounds() : 0);
  if (typical_weight == 0) typical_weight = 1;
  choose_data_unit();
  if (alpha_vanishes) {
    solved_alpha = alpha =
        DBL_EPSILON * typical_weight / squared(greatest_kappa * unit_diagonal(grid.plan.mesh));
  }
  data_size =
      (mean_source / data_unit + mean_target / data_unit * std::sqrt(mean_weight / alpha)) / unit +
      mean_boundary / data_unit;
}

/// Only the edges are kept.
void Discretization::load_diffusion(const Grid& geometry, const Data& data) {
  diffusion = {};
  OwnedCoefficient<double> kappa;
  mean_kappa = sample(grid, geometry, grid.nodes, data, "problem.diffusion", Rule::positive, kappa);
  typical_kappa =
      kappa.varies() ? std::exp(mean_of(grid, grid.nodes, Logarithm{kappa.field()})) : mean_kappa;
  least_kappa = extreme<Kokkos::Min<double>>(grid, grid.nodes, kappa);
  greatest_kappa = extreme<Kokkos::Max<double>>(grid, grid.nodes, kappa);
  const double shortest =
      *std::min_element(geometry.size.begin(), geometry.size.begin() + grid.dimension);
  least_stiffness = least_kappa / squared(shortest);
  unit = power_of_two_near(mean_kappa * unit_diagonal(grid.plan.mesh));
  diffusion_varies = kappa.varies();
  diffusion = diffusion_varies ? edge_diffusion(grid, kappa.field(), 1 / unit)
                               : Diffusion<double>::uniform(grid.plan.mesh, mean_kappa / unit);
  diffusion_is_rough = diffusion_varies && !are_smooth<double>(grid, diffusion.memory());
}

void Discretization::load_reaction_and_walls(const Grid& geometry, const Problem& problem) {
  const auto take = [&](const char* name, const Data& data, auto& field) {
    const std::string key = std::string("problem.reaction.") + name;
    return sample(grid, geometry, grid.unknowns, data, key, Rule::finite, field);
  };
  const Reaction& d = problem.reaction;
  take("linear", d.linear, reaction);
  double nonlinear = take("quadratic", d.quadratic, quadratic);
  nonlinear += take("cubic", d.cubic, cubic);
  nonlinear += take("quartic", d.quartic, quartic);
  nonlinear += take("exponential", d.exponential, exponential);

  flows = WallFlows::of(grid, geometry, problem.walls);
  const WallTerms terms = terms_of_walls(geometry, problem.walls);
  has_wall_terms = terms.load || terms.transfer || terms.is_nonlinear;
  if (terms.is_nonlinear) {
    const NonlinearReaction all = nonlinear_reaction();
    for (const WithWalls& term : {all.quadratic, all.cubic, all.quartic, all.exponential})
      nonlinear += mean_magnitude(grid, grid.unknowns, term);
  }
  has_nonlinear_reaction = nonlinear > 0;
  floats = contains(grid.unknowns, grid.nodes) && !has_nonlinear_reaction &&
           mean_magnitude(grid, grid.unknowns, linear_reaction()) == 0;
  if (floats && mean_weight == 0) {
    throw InputError("problem.walls",
                     "nothing fixes the state's level: make a wall fixed, give one a transfer "
                     "above 0, add a problem.reaction, or observe the state with a weight above 0");
  }
}

double Discretization::load_active_walls(const Grid& geometry, const Problem& problem) {
  active.load(grid, geometry, problem, weight, target);
  has_wall_control = false;
  double weighted_target = 0;
  for (const ActiveWall& wall : active.walls) {
    const double across = geometry.size[wall.face / 2];
    mean_weight += wall.mean_weight / across;
    greatest_weight += wall.mean_weight / across;
    weighted_target += wall.mean_weighted_target / across;
    if (wall.control == Control::none) continue;
    has_wall_control = true;
    alpha_vanishes = alpha_vanishes || wall.alpha == 0;
  }
  return weighted_target;
}

/// That of a control in the volume which heats the whole box at the cost of the cheapest wall.
double Discretization::alpha_like_the_walls(const Grid& geometry) const {
  // Of the alpha that balances the weight over the whole box. A wall reaches little of it, so a
  // smaller alpha no longer makes the adjoint smaller.
  constexpr double lowest = 1e-6;
  double least = HUGE_VAL;
  for (const ActiveWall& wall : active.walls) {
    if (wall.control == Control::none) continue;
    const double across = geometry.size[wall.face / 2];
    const double conductance = wall.control == Control::state ? typical_kappa / across : 1;
    least = std::min(least, wall.alpha * across / squared(conductance));
  }
  const double balanced = (mean_weight > 0 ? mean_weight : 1) / squared(typical_stiffness());
  return mean_weight > 0 || least == 0 ? std::max(least, lowest * balanced) : least;
}

void Discretization::load_state_bounds(const Grid& geometry, const Problem& problem) {
  sample(grid, geometry, grid.unknowns, problem.state_lower, "problem.state_lower",
         Rule::below_infinity, state_lower);
  sample(grid, geometry, grid.unknowns, problem.state_upper, "problem.state_upper",
         Rule::above_minus_infinity, state_upper);
  check_bounds(grid, geometry, grid.unknowns, "problem.state_", state_lower, state_upper);
  has_state_bounds = detail::has_state_bounds(problem);
}

double Discretization::load_boundary(const Grid& geometry, const Data& data) {
  const std::string key = "problem.boundary";
  sample(grid, geometry, grid.nodes, data, key, Rule::anything, boundary);
  double mean = 0;
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    if (!active.is_fixed(face)) continue;
    const Box nodes = grid.plan.mesh.face(face);
    require_rule(grid, geometry, nodes, boundary, key, Rule::finite);
    mean += mean_magnitude(grid, nodes, WithWalls(boundary)) / (2 * grid.dimension);
  }
  return mean;
}

/// With neither, the best control may be infinite.
void Discretization::require_a_cost_or_bounds() const {
  if (volume_alpha > 0 || beta > 0) return;
  if (std::isfinite(extreme<Kokkos::Max<double>>(grid, grid.unknowns, upper)) &&
      std::isfinite(extreme<Kokkos::Min<double>>(grid, grid.unknowns, lower))) {
    return;
  }
  throw InputError("problem.alpha",
                   "must be above 0, unless problem.beta is, or problem.lower and problem.upper "
                   "are both finite everywhere");
}

double Discretization::weight_of_bounds() const {
  const auto most = [&](const auto& data) {
    return extreme<Kokkos::Max<double>>(grid, grid.unknowns, data);
  };
  const auto least = [&](const auto& data) {
    return extreme<Kokkos::Min<double>>(grid, grid.unknowns, data);
  };
  const double forced = std::max({most(state_lower), -least(state_upper), 0.0});
  const double size = forced > 0 ? forced : state_size;
  const double control = std::min(typical_stiffness() * size, std::max(most(upper), -least(lower)));
  return squared(typical_stiffness()) * (alpha + (control > 0 ? beta / control : 0));
}

double Discretization::load_target(const Grid& geometry, const Data& data) {
  const std::string key = "problem.target";
  if (!weight.varies() && mean_weight > 0) {
    return mean_weight * sample(grid, geometry, grid.nodes, data, key, Rule::finite, target);
  }
  sample(grid, geometry, grid.nodes, data, key, Rule::anything, target);
  const double mean = mean_of(grid, grid.nodes, WeightedTarget{weight, target});
  if (!std::isfinite(mean)) check_observed(grid, geometry, target, weight);
  return mean;
}

void Discretization::choose_data_unit() {
  if (state_size < 1 / largest_plain_size) {
    const double forced_control =
        std::max({0.0, extreme<Kokkos::Max<double>>(grid, grid.nodes, lower),
                  -extreme<Kokkos::Min<double>>(grid, grid.nodes, upper)});
    state_size += forced_control / least_stiffness;
  }
  const bool plain = state_size > 1 / largest_plain_size && state_size < largest_plain_size;
  const bool usable = state_size > 0 && std::isfinite(state_size) && !has_nonlinear_reaction &&
                      active.walls.empty();
  data_unit = plain || !usable
                  ? 1
                  : power_of_two_near(std::clamp(state_size, 1 / largest_unit, largest_unit));
  if (data_unit == 1) return;
  state_size /= data_unit;
  beta = std::min(beta / data_unit, std::numeric_limits<double>::max());
  Pass pass(grid, Operation::setup, grid.nodes);
  for (OwnedCoefficient<double>* data :
       {&target, &source, &lower, &upper, &boundary, &state_lower, &state_upper}) {
    if (data->varies()) {
      pass.add(Copy<double>{data->field(), data->field(), 1 / data_unit});
    } else {
      data->make_constant(data->constant() / data_unit);
    }
  }
  pass.run();
  flows.source.scale(grid, 1 / data_unit);
}

NonlinearReaction Discretization::nonlinear_reaction() const {
  return {flows.quadratic.beside(quadratic, grid), flows.cubic.beside(cubic, grid),
          flows.quartic.beside(quartic, grid), flows.exponential.beside(exponential, grid)};
}

void Discretization::impose_boundary(const Field<double>& state) const {
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    if (!active.is_fixed(face)) continue;
    Pass pass(grid, Operation::nest, grid.plan.mesh.face(face));
    pass.add(CopyBoundary{boundary, state.slice(0)}).widen(grid.plan.halo).run();
  }
}

double Discretization::typical_critical_alpha() const {
  return (has_state_bounds ? typical_weight : mean_weight) /
         squared(typical_kappa * unit_diagonal(grid.plan.mesh));
}

double Discretization::greatest_critical_alpha() const {
  return greatest_weight / squared(least_kappa * unit_diagonal(grid.plan.mesh));
}

ControlLaw Discretization::law(double for_alpha, Variant variant) const {
  for_alpha = std::max(for_alpha, volume_alpha);
  if (variant == Variant::given || !has_volume_control)
    return {for_alpha, beta, lower, upper, adjoint_base};
  const double bound = variant == Variant::no_control ? 0 : std::numeric_limits<double>::infinity();
  return {for_alpha, 0, Coefficient(-bound), Coefficient(bound), adjoint_base};
}

WallControl Discretization::control_of(const ActiveWall& wall, double for_alpha) const {
  WallControl control = active.control_of(wall, grid.plan.mesh, for_alpha, adjoint_base);
  if (own_control.varies()) control.own = own_wall_controls[wall.face];
  return control;
}

WallControls Discretization::wall_controls(double for_alpha) const {
  WallControls controls;
  for (const ActiveWall& wall : active.walls) {
    if (wall.control != Control::none) controls.push_back(control_of(wall, for_alpha));
  }
  return controls;
}

bool Discretization::has_linear_laws(Variant variant) const {
  const auto is_linear = [&](const ActiveWall& wall) {
    return wall.control == Control::none || control_of(wall).is_linear;
  };
  return law(alpha, variant).is_linear() &&
         std::all_of(active.walls.begin(), active.walls.end(), is_linear);
}

}  // namespace minioc::detail
