#pragma once

#include <vector>

#include "kernel/pass.hpp"
#include "multigrid/level.hpp"
#include "multigrid/patches/patch_solver.hpp"

namespace minioc::detail {

/// A level of a PatchMultigrid. The top one has a Jacobian, and the others Galerkin products.
struct PatchLevel : Level<double> {
  /// A coarse level. Neither constructor communicates.
  explicit PatchLevel(Subgrid& grid) : PatchLevel(Level(grid), {grid.dimension, false, true}) {
    reserve_entries();
    lag = own_lag_ = {"lag of the couplings", grid, 2};
  }
  /// The top one, which has the diffusion and shares the memory of `top`. A cycle writes its
  /// correction elsewhere.
  explicit PatchLevel(const Level<double>& top)
      : PatchLevel(top, {top.grid.dimension, top.diffusion.two_colours_suffice(), false}) {
    lag = correction();
  }

  void reserve_entries() { entries = {"entries of the matrix", grid, pattern.components()}; }

  bool is_top() const { return !pattern.couples_around; }
  /// Calls `use(A)` with its Jacobian or its Galerkin product.
  template <class Use>
  void with_matrix(const Use& use) const {
    if (is_top()) return with_jacobian(use);
    grid.dimension == 2 ? use(GalerkinMatrix<2>{entries}) : use(GalerkinMatrix<3>{entries});
  }

  Pattern pattern;
  OwnedField<double> entries;  ///< The top one needs them only to be factored.
  /// The b and the a of a node's own block in a sweep. Where one is 0, that coupling is held.
  OwnedField<double> swept_couplings;
  /// What the couplings see of the correction, less the correction: see held_couplings.hpp.
  Field<double> lag;
  OwnedField<double> weak;  ///< 1 at the nodes of patches, and else 0.
  std::vector<PatchSolver> tilings;

 private:
  PatchLevel(const Level<double>& level, const Pattern& pattern)
      : Level<double>(level),
        pattern(pattern),
        swept_couplings("couplings of the sweeps", grid, 2),
        weak("weak nodes", grid) {
    reserve_scratch();
  }

  OwnedField<double> own_lag_;
};

}  // namespace minioc::detail
