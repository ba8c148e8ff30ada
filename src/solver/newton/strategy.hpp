#pragma once

#include <array>

#include "minioc/options.hpp"
#include "multigrid/operators.hpp"
#include "multigrid/tuning.hpp"

namespace minioc::detail {

/// What a thorough linear solve leaves of the residual.
constexpr double thorough_drop = 0.1;

/// The means of one attempt at a problem. Nothing changes it: a harder problem gets another.
struct Strategy {
  /// Of the cycle, if the options leave that open and the memory allows.
  Precision precision = Precision::full;
  Coarsening coarsening = Coarsening::by_data;
  Tuning tuning{};

  /// Every step is a careful one, by GMRES on scaled rows, and coarse grids are solved
  /// closely. It is what Result::escalated reports.
  bool is_thorough = false;
  /// Cycles end with a direct solve on this level, or on their own if that is coarser.
  int direct_level = 0;

  /// At the first sign of trouble, it leaves the problem to the next strategy.
  bool is_impatient = false;
  /// The state starts from the target, within its bounds, and not from 0.
  bool starts_at_target = false;
  /// An interior-point method holds the state within its bounds, and not rounds of Newton's.
  bool is_interior = false;
  /// A thorough one's cycle in double is a PatchMultigrid.
  bool has_patches = false;

  bool is_cheaper_than(const Strategy& other) const { return rank() < other.rank(); }

 private:
  std::array<bool, 4> rank() const {
    return {!is_impatient, coarsening == Coarsening::galerkin, is_thorough,
            precision == Precision::full};
  }
};

}  // namespace minioc::detail
