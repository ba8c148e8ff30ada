#pragma once

#include "multigrid/multigrid.hpp"
#include "problem/equations.hpp"
#include "solver/newton/stopping.hpp"
#include "solver/verdict/squares.hpp"

namespace minioc::detail {

/// A problem without bounds on the state, on the grid of `problem` and with its diffusion and its
/// nonlinear reaction.
struct Subproblem {
  static Subproblem given(const Discretization& problem, const ControlLaw& law) {
    return {problem, problem.solution,       law, SystemData::given(problem),
            false,   problem.wall_controls()};
  }

  bool has_linear_laws() const {
    return law.is_linear() && std::all_of(walls.begin(), walls.end(),
                                          [](const WallControl& wall) { return wall.is_linear; });
  }

  const Discretization& problem;
  Field<double> solution;
  ControlLaw law;
  SystemData data;
  /// Large weights pull some nodes to a bound. They are no measure of the data.
  bool is_pulled = false;
  WallControls walls{};
};

/// Whether the Jacobian's actuation needs a field.
bool actuation_varies(const Subproblem& task);

/// A Newton direction, which lies in the level's correction until the next one is solved for.
struct Direction {
  double scale;  ///< What the correction is to be multiplied by.
};

/// Adds the stages by which the data follow a solution that has moved.
using Renewal = std::function<void(Pass&)>;

/// The nonlinear optimality system on one level, in double. It hands its residual and its Jacobian
/// to the cycle, and takes the cycle's correction back.
///
/// The cycle's unknowns are y and p / adjoint_unit(), and its equations r_f and r_g /
/// adjoint_unit(), both over Constants::unit. So its two couplings are alike in size, and nothing
/// that it sees depends on the problem's units.
template <class Real>
class OptimalitySystem {
 public:
  /// It takes the reaction of `task` as linear.
  OptimalitySystem(const Subproblem& task, Multigrid<Real>& multigrid);

  /// Call when the weight or the reaction has changed, or will have by the stages of `pass`.
  void add_coefficients(Pass& pass);

  /// Sets the level's rhs and mask from the solution.
  Norms evaluate();
  /// The same, as the last stage of a `pass` that may first make the solution.
  Norms evaluate(Pass& pass);

  /// Runs `start`, and then a few Newton steps on a strip along each wall whose state is
  /// controlled. That control is a difference of the adjoint's over the square of a cell, so the
  /// interpolation's error alone puts it on the wrong side of its bounds, and would spoil a step on
  /// the whole level.
  void settle_walls(Pass& start);

  /// Calls `solve()`, which must make the level's correction from its rhs.
  template <class Solve>
  Direction find_direction(const Solve& solve) const {
    solve();
    return {rhs_scale_};
  }
  /// Moves the solution by `length` times `direction` and evaluates, in one pass.
  Norms advance(const Direction& direction, double length, const Renewal& renew = {});
  /// The same, but it leaves the actuation as it was, for the caller to set.
  Norms advance_with_last_mask(const Direction& direction, double length);
  /// So many cycles and a full step, which joins their last pass. Unless it is to
  /// `keep_direction`, the residual takes the correction's place, so that none is left to take
  /// back.
  std::pair<Norms, std::optional<Direction>> cycle_and_advance(int cycles, bool keep_direction,
                                                               const Renewal& renew = {});

  /// The level's rhs is the residual over this, so that it suits single precision.
  double rhs_scale() const { return rhs_scale_; }
  double adjoint_unit() const { return adjoint_unit_; }
  /// From one of Norms::state to the same in the problem's own units.
  double state_unit() const { return problem_.unit; }
  bool is_linear() const { return is_linear_; }
  const SystemData& data() const { return data_; }
  const Discretization& problem() const { return problem_; }
  const Field<double>& solution() const { return solution_; }
  const ControlLaw& law() const { return law_; }
  const WallControls& walls() const { return walls_; }
  Level<Real>& level() const { return level_; }

 private:
  Norms advance(double factor, Pass& pass, bool keep_correction, const Renewal& renew);
  Squares run_residual(Pass& pass, const Field<Real>& rhs);
  Squares take_residual(Pass& pass, const Field<Real>& rhs);
  Norms norms_from(Squares squares);
  /// From the problem's equations to the cycle's, and their rhs.
  Pair<double> scale() const;

  const Discretization& problem_;
  Field<double> solution_;
  ControlLaw law_;
  WallControls walls_;
  SystemData data_;
  bool is_linear_;
  bool is_pulled_;
  Multigrid<Real>& multigrid_;
  Level<Real>& level_;
  double adjoint_unit_;
  Real free_actuation_;  ///< Where the mask is 1.
  double rhs_scale_;
  double next_scale_;
  bool keeps_mask_ = false;
};

}  // namespace minioc::detail
