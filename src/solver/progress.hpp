#pragma once

#include "minioc/result.hpp"
#include "solver/verdict/norms.hpp"

namespace minioc::detail {

/// What one or more runs of Newton's method did on a level.
struct Progress {
  Status status = Status::limit;
  Norms first;  ///< Before the first run.
  Norms last;
  int cycles = 0;
  std::vector<Step> steps;

  bool succeeded() const { return status == Status::converged || status == Status::round_off; }
  int step_count() const { return static_cast<int>(steps.size()); }

  /// Tells `observer` of later steps, with the numbers that those on `level` will have here.
  Observer going_on(int level, const Observer& observer) const {
    return [level, &observer, before = step_count()](Step step) {
      if (step.level == level) step.number += before;
      if (observer) observer(step);
    };
  }

  void append(const Progress& later) {
    if (steps.empty()) first = later.first;
    status = later.status;
    last = later.last;
    cycles += later.cycles;
    for (Step step : later.steps) {
      step.number = step_count() + 1;
      steps.push_back(step);
    }
  }
};

}  // namespace minioc::detail
