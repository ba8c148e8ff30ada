#pragma once

namespace minioc::detail {

/// How a cycle departs from the options. Only red-black (1,1) with `damping: auto` takes a liberty.
struct Smoothing {
  int least_sweeps = 0;  ///< On the way down, and on the way up.
  bool may_over_relax = false;
  /// Reading a full stencil is the costly part of its level. With both sweeps on the way up, the
  /// way down from zero needs none.
  bool may_move_sweeps = false;
};

}  // namespace minioc::detail
