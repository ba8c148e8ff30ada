#pragma once

// Stopping tests, which compose, and the rule for when an iteration has stalled.

#include <functional>

#include "solver/verdict/balance.hpp"

namespace minioc::detail {

/// Of the optimality system, in the cycle's units.
struct Norms : Balances {
  double rhs = 0;  ///< Of the whole residual, as the cycle gets it.
  /// What rounding the last correction may have added. The next cycle removes it.
  double noise = 0;
};

/// Where an iteration stands.
struct Trail {
  explicit Trail(const Norms& start) : first(start), before(start), now(start) {}

  void advance(const Norms& next, double step_length) {
    before = now;
    now = next;
    length = step_length;
    ++steps;
  }

  Norms first, before, now;
  int steps = 0;
  double length = 0;  ///< Of the last step.
};

struct StoppingTest {
  std::function<bool(const Trail&)> is_met;
  /// How many times too large the residual still is. It sizes the next step's work.
  std::function<double(const Trail&)> shortfall;
};

/// Each equation is within `tolerance` of its terms, or double precision can do no better.
StoppingTest within(double tolerance);
/// The same for one of them.
StoppingTest within(double tolerance, Balance Balances::* equation);
/// A full step has left `share` of the first residual.
StoppingTest after_drop(double share);
StoppingTest after_steps(int count);
StoppingTest operator||(const StoppingTest& one, const StoppingTest& other);

/// A solution with smaller residuals is near enough to start from.
constexpr double close_residual = 1e-4;

inline bool is_close(const Balances& norms) {
  return norms.state.relative() <= close_residual && norms.adjoint.relative() <= close_residual;
}

/// Counts the steps since an iteration last gained.
class Patience {
 public:
  static constexpr int most_idle_steps = 15;
  /// What a step that gains leaves of the residual, at most.
  static constexpr double progress = 0.9;

  /// A short step lowers the dual function while the active sets move, whatever it does to the
  /// residual, so it counts half.
  void note(double residual, double length = 1) {
    idle_half_steps_ += length < 1 ? 1 : 2;
    if (residual < progress * least_) *this = Patience(residual);
  }
  bool has_run_out() const { return idle_half_steps_ > 2 * most_idle_steps; }

  explicit Patience(double least = HUGE_VAL) : least_(least) {}

 private:
  double least_;
  int idle_half_steps_ = 0;
};

}  // namespace minioc::detail
