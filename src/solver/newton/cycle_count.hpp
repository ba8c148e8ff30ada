#pragma once

#include "solver/newton/stopping.hpp"

namespace minioc::detail {

/// A step that leaves more of the residual has fallen short.
constexpr double good_drop = 0.35;

/// Chooses how many cycles a Newton step takes. Its update and its residual, in double, cost half
/// as much as a cycle, so a step takes several cycles where each will gain as much as in a step of
/// its own.
class CycleCount {
 public:
  /// The first step takes so many cycles.
  explicit CycleCount(int first = 1) : unlearnt_(first) {}

  /// For a step after which `drop` times the residual would do.
  int for_step(double drop) const;
  /// After a full step of so many `cycles`.
  void learn(const Norms& before, const Norms& after, int cycles);
  /// After any other step.
  void forget() { *this = CycleCount(); }

 private:
  int unlearnt_;      ///< What a step takes while no rate is known.
  int cycles_ = 0;    ///< Of the last step, if it was a plain one.
  double rate_ = 0;   ///< What a cycle leaves of the residual.
  double noise_ = 0;  ///< What rounding a step leaves of it.
};

}  // namespace minioc::detail
