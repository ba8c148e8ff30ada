#pragma once

#include <vector>

#include "multigrid/hierarchy.hpp"
#include "multigrid/level.hpp"
#include "multigrid/smoothers/smoother.hpp"

namespace minioc::detail {

struct PatchLevel;

/// A cycle for couplings a and b that span many decades from node to node. Its coarse matrices are
/// Galerkin products. On the way up it sweeps, and then solves exactly wherever that is weak. It
/// takes its memory when it is made, and the factors' as it needs them. All calls are collective on
/// the top.
class PatchMultigrid {
 public:
  /// It borrows the vectors and the coefficients of `top`.
  PatchMultigrid(Hierarchy& hierarchy, const Level<double>& top);
  PatchMultigrid(const PatchMultigrid&) = delete;
  PatchMultigrid& operator=(const PatchMultigrid&) = delete;
  ~PatchMultigrid();

  /// Its actuation and observation vary. Set them and its reaction, and then call linearize().
  Level<double>& top();
  /// It overwrites the top level's vectors.
  void linearize();
  /// Whether the patches are not yet as wide as they get, and wider ones would not take too much
  /// memory.
  bool may_widen();
  /// If so, it makes them wider from the next linearize() on.
  bool widen();

  /// z = one cycle from zero on the right side v. It overwrites the top level's correction and
  /// scratch.
  void precondition(const Field<double>& v, const Field<double>& z);

 private:
  void place_patches(PatchLevel& level) const;
  bool is_solved_whole(const Subgrid& grid) const;
  void visit(std::size_t l, Cycle shape, Guess guess);

  Hierarchy& hierarchy_;
  std::vector<PatchLevel> levels_;
  std::size_t last_ = 0;
  int reach_;
};

}  // namespace minioc::detail
