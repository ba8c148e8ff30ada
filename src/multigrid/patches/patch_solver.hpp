#pragma once

#include "multigrid/patches/fronts.hpp"
#include "multigrid/patches/tiling.hpp"

namespace minioc::detail {

/// Solves a level's equations exactly on patches of its nodes, with the others held. A patch is
/// what one tile has of the chosen nodes. It lies whole on one rank, so that the result does not
/// depend on their number. All calls but the constructor are collective on the level.
class PatchSolver {
 public:
  PatchSolver(Subgrid& grid, const Pattern& pattern, const Cover& cover);

  /// For the nodes where `chosen` is not 0. Where the factors do not fit the memory, it takes none.
  void factor(const Field<double>& entries, const Field<double>& chosen);
  bool is_empty() const { return is_empty_; }
  /// Of this rank's factors.
  double bytes() const { return sizeof(StoredBlock) * static_cast<double>(factors_.blocks.size()); }
  /// correction += A^-1 residual, on each patch.
  void solve(const Field<double>& residual, const Field<double>& correction);

 private:
  template <class T>
  using Memory = Kokkos::View<T*, MemorySpace>;

  /// On the ranks that hold its tiles.
  Field<double> fetch(const Field<double>& field, const Field<double>& buffer);
  std::vector<char> mark(const Field<double>& chosen) const;
  Dissection dissect(const std::vector<char>& marks) const;
  void adopt(const Dissection& plan);

  Subgrid& grid_;
  Pattern pattern_;
  Cover cover_;
  Box held_;
  ExchangePlan fetch_, return_;
  OwnedField<double> held_vectors_;

  std::vector<char> marks_;
  bool is_empty_ = true;
  int patches_ = 0;
  int teams_ = 0;
  std::int64_t work_ = 0;  ///< The blocks that they need to factor in.
  double flops_ = 0;
  Factors factors_;
  Memory<Offset> nodes_;
  Memory<Front> fronts_;
  Memory<int> first_fronts_, rows_, in_parent_, links_;
  Memory<StoredBlock> blocks_;
  Memory<double> volumes_;
  Memory<Pair<double>> vector_;
};

}  // namespace minioc::detail
