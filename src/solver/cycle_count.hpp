#pragma once

#include "solver/norms.hpp"

namespace minioc::detail {

/// Chooses how many cycles a Newton step takes. Its update and its residual, in double, cost half
/// as much as a cycle, so a step takes several cycles where each will gain as much as in a step of
/// its own.
class CycleCount {
 public:
  /// Before each run of Newton's method. It keeps only what the next coarser level has taught.
  void start(int level);
  /// For a step after which `drop` times the residual would do.
  int for_step(double drop) const;
  /// After a full step of so many `cycles`.
  void learn(const Norms& before, const Norms& after, int cycles);
  /// After any other step.
  void forget() { rate_ = 0; }

 private:
  int level_ = -1;
  bool is_new_level_ = false;
  double rate_ = 0;   ///< What a cycle leaves of the residual, or 0 if that is not known.
  double noise_ = 0;  ///< What rounding a step leaves of it.
};

}  // namespace minioc::detail
