#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "kernel/pass.hpp"

namespace minioc::detail {

struct KrylovGoal {
  double drop;  ///< Of the residual's norm.
  int max_steps;
  std::optional<double> rhs_norm{};  ///< If it is known, which saves a pass.
};

struct KrylovOutcome {
  int steps = 0;
  double drop = 1;
};

/// Flexible GMRES from a zero guess, without restarts, on scalar fields or pairs.
/// It allocates a vector when it first needs it, since most solves need none.
template <class T>
class Gmres {
 public:
  struct System {
    /// z = M v
    std::function<void(const Field<T>& v, const Field<T>& z)> precondition;
    /// Adds the stages of product = A z to a pass.
    std::function<void(Pass& pass, const Field<T>& z, const Field<T>& product)> multiply;
    /// Of the squares in the norm to minimise. Where it is empty, the norm is Euclid's.
    Field<T> weights{};
  };

  Gmres(Subgrid& grid, int components, Operation operation)
      : grid_(grid), components_(components), operation_(operation) {}

  /// Allocates for `steps` steps now. It does not communicate.
  void reserve(int steps);

  /// It stops sooner than `goal` says where memory runs out, and may then take no step.
  KrylovOutcome solve(const System& system, const Field<T>& b, const Field<T>& x,
                      const KrylovGoal& goal);

 private:
  int reserved() const { return static_cast<int>(directions_.size()); }
  bool grow_to(int steps);
  /// Runs `pass`, and returns the inner products of `w` with each of `others`.
  std::vector<double> products(Pass& pass, const Field<T>& w, const std::vector<Field<T>>& others,
                               const Field<T>& weights) const;

  Subgrid& grid_;
  int components_;
  Operation operation_;
  std::deque<OwnedField<T>> basis_;  ///< after the first, which is b
  std::deque<OwnedField<T>> directions_;
};

}  // namespace minioc::detail
