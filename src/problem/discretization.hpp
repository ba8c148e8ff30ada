#pragma once

#include <cmath>

#include "kernel/pass.hpp"
#include "minioc/problem.hpp"
#include "problem/active_walls.hpp"
#include "problem/control_law.hpp"
#include "problem/diffusion.hpp"
#include "problem/reaction.hpp"
#include "problem/wall_flows.hpp"

namespace minioc::detail {

/// The problem itself, and the two linear ones that share its data.
enum class Variant { given, unconstrained, no_control };

/// As a scale it adds no rounding.
inline double power_of_two_near(double value) { return std::exp2(std::round(std::log2(value))); }

/// The numbers that all levels share. They change only with the input.
struct Constants {
  /// The volume's. Where that of any control is 0, one so small that it is lost in the operator's
  /// rounding, and stands in for it.
  double alpha = 0;
  bool alpha_vanishes = false;
  /// As given. Without a control in the volume, that of one like the walls', as a scale.
  double volume_alpha = 0;
  bool has_volume_control = true;
  bool has_wall_control = false;
  double beta = 0;
  /// Near the finest diagonal of L. Dividing by it keeps every product within float's range.
  double unit = 1;
  double mean_kappa = 1;
  double typical_kappa = 1;  ///< The geometric mean, which no small region rules.
  double least_kappa = 1;
  double greatest_kappa = 1;
  bool observes_volume = true;
  double mean_weight = 1;  ///< With the walls' weights, spread over the box.
  double greatest_weight = 1;
  /// The mean one, or that of weight_of_bounds() if it is larger. It is 1 where both are 0.
  double typical_weight = 1;
  /// The rough size of the right-hand sides; 0 when target, source and boundary all vanish.
  double data_size = 0;
  /// What the target, the source and the boundary make of the state.
  double state_size = 0;
  /// About the least eigenvalue of L.
  double least_stiffness = 1;
  /// Whether there is a state without a control.
  bool is_driven = false;
  bool has_wall_terms = false;  ///< Some wall adds to the source or to the reaction.
  /// No wall and no reaction fixes the state's level, so that K is singular.
  bool floats = false;
  bool has_state_bounds = false;
  bool has_nonlinear_reaction = false;
  bool diffusion_varies = false;
  bool diffusion_is_rough = false;  ///< see are_smooth
  /// Data of an extreme size are stored as multiples of this power of two, and so are beta, the
  /// state, the adjoint and the control.
  double data_unit = 1;

  /// As least_stiffness, for the typical diffusion.
  double typical_stiffness() const { return least_stiffness * typical_kappa / least_kappa; }
};

/// Of the equations (L + reaction) y = source + u and (L + reaction) p = weight (target - y).
struct LinearData {
  OwnedCoefficient<double> source;
  OwnedCoefficient<double> reaction;
  OwnedCoefficient<double> weight;
  OwnedCoefficient<double> target;  ///< Anything, even NaN, where the weight is 0.
};

/// The control problem on one grid, and the present guess of its solution.
struct Discretization : Constants, LinearData {
  explicit Discretization(Subgrid& grid) : grid(grid), solution("solution", grid, 2) {}

  /// Samples and checks the data of the finest grid. Collective.
  void load(const Grid& geometry, const Problem& problem);
  /// Writes the boundary values into the first component of `state`.
  void impose_boundary(const Field<double>& state) const;

  /// The alpha at which the coupling equals the diagonal of L, where that is largest.
  /// Near and below it, the control can jump from bound to bound between neighbouring nodes.
  double greatest_critical_alpha() const;
  /// The same for the typical diffusion and weight.
  double typical_critical_alpha() const;

  ControlLaw law(double for_alpha, Variant variant = Variant::given) const;
  /// That which gives the solution's control.
  ControlLaw solved_law(Variant variant = Variant::given) const {
    ControlLaw solved = law(alpha_vanishes ? solved_alpha : alpha, variant);
    if (own_control.varies()) solved.lower = solved.upper = own_control;
    return solved;
  }

  /// The walls' controls that go with solved_law(), whatever the variant.
  WallControls wall_controls() const { return wall_controls(solved_alpha); }
  WallControls wall_controls(double for_alpha) const;
  WallControl control_of(const ActiveWall& wall) const { return control_of(wall, solved_alpha); }
  WallControl control_of(const ActiveWall& wall, double for_alpha) const;

  bool observes_walls() const { return active.on_walls(grid).has_weight; }

  // The state equation's coefficients. The members of those names are the volume's alone.
  WithWalls whole_source() const { return flows.source.beside(source, grid); }
  WithWalls linear_reaction() const { return flows.linear.beside(reaction, grid); }
  NonlinearReaction nonlinear_reaction() const;

  bool bounds_state(Variant variant) const { return has_state_bounds && variant == Variant::given; }

  /// Whether one exact Newton step solves it from any start.
  bool is_linear(Variant variant = Variant::given) const {
    return has_linear_laws(variant) && !has_nonlinear_reaction && !bounds_state(variant);
  }
  bool has_linear_laws(Variant variant) const;

  Subgrid& grid;

  // The answer.
  OwnedField<double> solution;            ///< y, and p less its base
  OwnedCoefficient<double> adjoint_base;  ///< see ControlLaw
  OwnedCoefficient<double> multiplier;    ///< Of the state's bounds.
  /// If it varies, it is the control. Else the control law gives that from the adjoint.
  OwnedCoefficient<double> own_control;
  std::array<OwnedWallValues, 6> own_wall_controls;  ///< They go with that.
  double solved_alpha = 1;  ///< The last that stood in for one that vanishes.
  /// Empty, or a proof that the state's bounds cannot be met: see verdict/infeasibility.hpp.
  OwnedField<double> witness;

  OwnedCoefficient<double> lower;
  OwnedCoefficient<double> upper;
  OwnedCoefficient<double> state_lower;
  OwnedCoefficient<double> state_upper;
  OwnedCoefficient<double> boundary;
  OwnedCoefficient<double> quadratic, cubic, quartic, exponential;
  /// L / unit. Where it varies, the coarse levels' own lie in the Multigrid.
  Diffusion<double> diffusion;
  ActiveWalls active;
  WallFlows flows;

 private:
  /// Returns the mean of w |g|.
  double load_target(const Grid& geometry, const Data& data);
  void load_diffusion(const Grid& geometry, const Data& data);
  void load_reaction_and_walls(const Grid& geometry, const Problem& problem);
  /// Returns the mean of w |g|, spread over the box.
  double load_active_walls(const Grid& geometry, const Problem& problem);
  double alpha_like_the_walls(const Grid& geometry) const;
  void load_state_bounds(const Grid& geometry, const Problem& problem);
  /// Returns the mean magnitude on the fixed walls.
  double load_boundary(const Grid& geometry, const Data& data);
  void require_a_cost_or_bounds() const;
  /// Bounds drive the control as a target does with the weight that balances the control's cost.
  double weight_of_bounds() const;
  void choose_data_unit();
};

}  // namespace minioc::detail
