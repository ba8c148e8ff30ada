#pragma once

#include <deque>
#include <optional>

#include "solver/newton/newton.hpp"
#include "solver/verdict/verdict.hpp"

namespace minioc::detail {

/// How far each grid is solved, and what counts as success. The benchmark has rules of its own.
class Rules {
 public:
  Rules() = default;
  Rules(const Rules&) = delete;
  Rules& operator=(const Rules&) = delete;
  virtual ~Rules() = default;

  /// Where the solver's choice is `usual`.
  virtual Strategy strategy_on(const Hierarchy& /*hierarchy*/, Strategy usual) const {
    return usual;
  }
  /// Of the run at a grid's own alpha, where the solver's choice is `usual`.
  virtual Goal goal_on(const Subgrid& /*grid*/, Goal usual) const { return usual; }
  /// The finest grid ended for `reason`, with these `norms`. Collective on that grid.
  virtual Verdict verdict_on(const Discretization& problem, Variant variant,
                             const Standard& standard, Reason /*reason*/,
                             const Norms& /*norms*/) const {
    return judge(problem, variant, standard);
  }
};

/// What the loops of one attempt work with.
struct Attempt {
  Hierarchy& hierarchy;
  std::deque<Discretization>& problems;
  Newton& newton;
  const Options& options;
  const Strategy& strategy;
  const Rules& rules;
  Variant variant;

  /// That of `tolerance: discretization` serves where two grids cannot tell their error.
  double tolerance() const {
    return options.to_discretization ? Options().tolerance : options.tolerance;
  }
};

}  // namespace minioc::detail
