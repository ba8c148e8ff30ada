#pragma once

#include "minioc/options.hpp"
#include "multigrid/hierarchy.hpp"

namespace minioc::detail {

/// How hard a solve is trying. It starts with what suits easy problems, and only ever rises.
/// The ranks of a level keep equal copies.
struct Effort {
  enum class Mode {
    fixed,     ///< The options name a method, and get just that.
    quick,     ///< At the first sign of trouble, give up.
    given_up,  ///< Start again, thorough.
    thorough,  ///< In double, by long runs of GMRES around a large direct solve.
  };

  Mode mode = Mode::fixed;
  /// Cycles end with a direct solve on this level, or on their own if that is coarser.
  int direct_level = 0;
  int finest_direct_level = 0;  ///< That time and memory allow.
  int least_smoothing = 0;      ///< Steps on the way down, and on the way up.
  /// It is thorough, but in single precision, and gives up as the quick mode does.
  bool is_on_trial = false;

  static Effort at_first(const Hierarchy& hierarchy, const Options& options);
  void become_thorough(const Hierarchy& hierarchy);
  /// Thorough too, but with a lighter cycle to start from: the contact changes it at every step.
  void prepare_for_contact(const Hierarchy& hierarchy, Precision precision);

  void note_trouble() {
    if (mode == Mode::quick || is_on_trial) mode = Mode::given_up;
  }

  bool is_thorough() const { return mode == Mode::thorough; }
  bool has_given_up() const { return mode == Mode::given_up; }
  /// In steps of GMRES on level `top`. Nothing if there is none to be had.
  std::optional<double> price_of_larger_direct_solve(const Hierarchy& hierarchy, int top) const;
};

}  // namespace minioc::detail
