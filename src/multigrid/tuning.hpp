#pragma once

namespace minioc::detail {

/// How a cycle departs from the options. Only red-black (1,1) with `damping: auto` takes a liberty.
struct Tuning {
  int least_sweeps = 0;  ///< On the way down, and on the way up.
  bool may_over_relax = false;
  /// An F-cycle then spares its costliest levels. One with a full stencil has both sweeps on the
  /// way up, so that the way down need not read it. One that is about half of the top gets one
  /// visit.
  bool may_economize = false;
};

}  // namespace minioc::detail
