#pragma once

#include "multigrid/level.hpp"

namespace minioc::detail {

/// Numbers a level's unknowns with the longest axis running slowest, which keeps the band narrow.
struct BandOrder {
  explicit BandOrder(const Box& unknowns);

  KOKKOS_INLINE_FUNCTION int distance(Offset by) const {
    return by.i * stride.i + by.j * stride.j + by.k * stride.k;
  }
  KOKKOS_INLINE_FUNCTION Node node(int number) const {
    return Node::at(begin.i + number / stride.i % extent.i, begin.j + number / stride.j % extent.j,
                    begin.k + number / stride.k % extent.k);
  }

  Offset begin;
  Offset extent;
  Offset stride{};
  int size = 1;
  int width = 0;  ///< The farthest distance to a diagonal neighbour.
};

/// For a DirectSolver on a level with these unknowns.
double flops_to_factor(const Box& unknowns);

/// Solves a level by banded LU, in double and on the device of rank 0.
template <class Real>
class DirectSolver {
 public:
  /// It does not communicate.
  explicit DirectSolver(Level<Real>& level);

  // Both are collective on the level.
  /// Call when the level's coefficients have changed.
  void factor();
  /// correction = A^-1 rhs
  void solve();

 private:
  Level<Real>& level_;
  BandOrder order_;
  bool holds_factors_;
  OwnedField<double> rows_;  ///< Of the matrix, at each node.
  Kokkos::View<double*, MemorySpace> factors_;
  Kokkos::View<double*, MemorySpace> vector_;

  // Where the level is split, the way to rank 0 and back.
  ExchangePlan gather_;
  ExchangePlan scatter_;
  OwnedField<double> gathered_rows_;
  OwnedField<Real> gathered_vector_;
};

}  // namespace minioc::detail
