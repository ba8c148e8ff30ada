#pragma once

#include <optional>

#include "minioc/result.hpp"
#include "solver/verdict/norms.hpp"

namespace minioc::detail {

/// When a level's solve is done: at the `tolerance`, or once a full step has left `drop` times the
/// first residual. Zero switches either off.
struct Goal {
  double tolerance = 0;
  double drop = 0;
  int max_steps = 0;
  /// The active sets are expected to move far, so a small residual proves little. Every step then
  /// gets a line search.
  bool stiff = false;
  /// Holds only the joint residual to the tolerance, which can hide a wrong answer. It is the rule
  /// of version 1 of the benchmark, whose problem is safe from that.
  bool joint_only = false;
  bool holds_state = false;  ///< Within its bounds, if it has any.
  bool resumes = false;      ///< It goes on from a run on the same grid.
  /// If above 0, it takes just so many steps of one cycle each, whatever they gain.
  int fixed_steps = 0;
};

/// Decides after each Newton step whether to stop, and with which status.
class Monitor {
 public:
  explicit Monitor(const Goal& goal) : goal_(goal) {}

  /// Call first for the start, then after each step with its length.
  std::optional<Status> judge(const Norms& now, double step_length);
  /// After `stalled`, when the method has changed: counts the steps without progress from now.
  std::optional<Status> go_on();

  /// When the equations have changed, so that the next residual need not be less than the last.
  void forget_progress();

  /// The drop in the residual beyond which more work on this step is wasted.
  double useful_drop(const Norms& now) const;
  /// The drop that would end the run.
  double missing_drop(const Norms& now) const;
  int steps_without_progress() const { return steps_without_progress_; }

  /// Whether rounding may be all that is left.
  static bool near_floor(const Balance& now);

 private:
  bool is_met(const Balance& now) const;
  bool is_settled(const Balance& now, const Balance& before) const;
  std::optional<Status> success(const Norms& now, const Norms& before) const;
  /// How many times too large the residual still is.
  double shortfall(const Balance& now) const;
  double shortfall(const Norms& now) const;

  Goal goal_;
  int steps_ = -1;
  int steps_without_progress_ = 0;
  Norms previous_;
  bool starts_anew_ = true;
  double first_ = 0;
  double best_ = 0;
  double least_shortfall_ = 0;
};

}  // namespace minioc::detail
