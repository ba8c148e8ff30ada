#include "benchmark/rules.hpp"

#include <algorithm>

#include "benchmark/benchmark.hpp"

namespace minioc::benchmark {
namespace {

using detail::Goal;
using detail::Reason;

/// The timed work is that of the version, whatever the solver has learnt to save since.
detail::Steps as_defined(detail::Steps usual) {
  return usual == detail::Steps::wary ? detail::Steps::careful : usual;
}

/// Takes Newton's word for the residuals, so that the timed work has no further pass.
class TimedRules : public detail::Rules {
 public:
  /// A solve that ends above `tolerance` has met a floor.
  explicit TimedRules(double tolerance) : tolerance_(tolerance) {}

  detail::Strategy strategy_on(const detail::Hierarchy& hierarchy,
                               detail::Strategy usual) const override {
    usual.tuning.may_economize = false;
    usual.coarsening = std::max(usual.coarsening, detail::Coarsening::by_data);
    usual.direct_level = hierarchy.coarsest();
    return usual;
  }

  detail::Verdict verdict_on(const detail::Discretization& problem, detail::Variant variant,
                             const detail::Standard& /*standard*/, Reason reason,
                             const detail::Norms& norms) const override {
    std::optional<Status> status;
    if (reason == Reason::met)
      status = norms.joint.relative() <= tolerance_ ? Status::converged : Status::round_off;
    return {status, {norms}, detail::objective_of(problem, variant), {}};
  }

 protected:
  double tolerance_;
};

class JointResidual final : public TimedRules {
 public:
  using TimedRules::TimedRules;

  Goal goal_on(const detail::Subgrid& grid, Goal usual) const override {
    if (grid.level == 0) usual.test = detail::within(tolerance_, &detail::Balances::joint);
    usual.steps = as_defined(usual.steps);
    return usual;
  }
};

class FixedSteps final : public TimedRules {
 public:
  explicit FixedSteps(int steps) : TimedRules(HUGE_VAL), steps_(steps) {}

  /// So few steps would not settle the active sets on the smallest grids.
  Goal goal_on(const detail::Subgrid& grid, Goal usual) const override {
    constexpr int most_cells_solved_in_full = 16;
    constexpr double their_tolerance = 1e-4;
    if (grid.plan.mesh.most_cells() > most_cells_solved_in_full)
      return {detail::after_steps(steps_), detail::Steps::blind, true};
    return {detail::within(their_tolerance), as_defined(usual.steps), true};
  }

 private:
  int steps_;
};

}  // namespace

std::unique_ptr<detail::Rules> rules_of_version_1(double tolerance) {
  return std::make_unique<JointResidual>(tolerance);
}

/// The first grid with fixed steps may start from a larger alpha, so it takes more if no finer one
/// follows to mend that.
std::unique_ptr<detail::Rules> rules_of_version_2(const Grid& finest) {
  const int shortest =
      *std::min_element(finest.cells.begin(), finest.cells.begin() + finest.dimension());
  return std::make_unique<FixedSteps>(shortest < least_cells ? 6 : 2);
}

}  // namespace minioc::benchmark
