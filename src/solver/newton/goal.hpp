#pragma once

// What a loop of the solver is asked for, and what it gives back.

#include <algorithm>
#include <climits>
#include <vector>

#include "minioc/result.hpp"
#include "solver/newton/stopping.hpp"

namespace minioc::detail {

/// Why a loop has ended. It is no status: only the verdict gives one.
enum class Reason {
  met,  ///< Its stopping test.
  out_of_steps,
  stalled,
  diverged,
  too_hard,    ///< For a strategy that leaves such problems to the next.
  infeasible,  ///< It has left a proof in the answer; on a coarse grid, only signs of one.
};

/// Which steps Newton's method takes.
enum class Steps {
  plain,    ///< Cycles alone while they gain enough, and else careful ones.
  wary,     ///< The same, once careful ones have come close.
  careful,  ///< GMRES, and a line search.
  blind,    ///< One cycle each, whatever it gains.
};

/// Of a run whose steps `solver.max_steps` does not count.
constexpr int most_steps_on_the_way = 100;

struct Goal {
  StoppingTest test;
  Steps steps = Steps::plain;
  /// The solution only serves as another's start.
  bool is_way_point = false;
  /// A careful step's linear solve leaves at most this share of the residual.
  double linear_drop = 1;
  // Counted as in Work.
  int last_step = INT_MAX;
  int last_cycle = INT_MAX;             ///< Beyond it, the problem is too hard.
  int most_cycles_of_a_step = INT_MAX;  ///< Likewise.
  bool needs_quick_solves = false;      ///< Likewise if GMRES is slow.
};

/// What has been done on one grid.
struct Work {
  Observer observer{};
  std::vector<Step> history{};
  int cycles = 0;
  /// What linear solves may leave at most, since looser ones have stalled.
  double linear_drop = 1;
  Norms first{};  ///< Before the first step.
  Norms last{};

  int steps() const { return static_cast<int>(history.size()); }

  /// After linear solves to `drop` have stalled, doubles their digits. False if there are no more.
  bool tighten(double drop) {
    drop = std::min(drop, linear_drop);
    linear_drop = drop * drop;
    return linear_drop > unit_round_off<double>;
  }

  void record(Step step) {
    step.number = steps() + 1;
    cycles += step.cycles;
    history.push_back(step);
    if (observer) observer(step);
  }
};

}  // namespace minioc::detail
