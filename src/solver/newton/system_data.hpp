#pragma once

#include "kernel/pass.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// What the optimality system reads of a LinearData.
struct SystemData {
  Coefficient<double> source, reaction, weight, target;

  static SystemData given(const Discretization& problem) {
    // With no weight anywhere, the target may be NaN.
    return {problem.source, problem.reaction, problem.weight,
            problem.mean_weight > 0 ? Coefficient<double>(problem.target) : Coefficient<double>(0)};
  }

  /// weight (target - y)
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> misfit(const Nodes<W>& n, Pack<double, W> y) const {
    return weight(n) > 0 ? weight(n) * (target(n) - y) : Pack<double, W>{};
  }

  void declare(Access& access) const {
    access.reads(source).reads(reaction).reads(weight).reads(target);
  }
};

}  // namespace minioc::detail
