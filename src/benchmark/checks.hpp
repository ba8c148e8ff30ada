#pragma once

// Whether an answer is right. With `faulty`, a check first corrupts what it looks at, and mends
// it afterwards. Those that take a solver are collective.

#include "benchmark/benchmark.hpp"

namespace minioc::benchmark {

/// How far the solution's relative residual is from `expected`, by a kernel that shares no
/// arithmetic with the solver.
Finding check_residual(Solver& solver, const Data& diffusion, bool faulty, double expected = 0);

/// The solver's stencil against the assembled matrix.
Finding check_stencil(Solver& solver, const Data& diffusion, bool faulty);

/// How far the control that users read is from minimising the Lagrangian at some node.
Finding check_optimality(Solver& solver, bool faulty);

/// The orders at which the errors of the state and the adjoint fall from `coarse` to `fine`.
std::array<double, 2> observed_orders(const Size& fine, const Size& coarse);
/// The largest distance of such an order from 2.
Finding check_order(const std::vector<Size>& sizes);

/// The larger of the errors of the state and the adjoint, each as a multiple of the discretisation
/// error of version 2's problem.
Finding check_accuracy(const Size& size);

/// The largest relative distance of a solve's objective from the first one's.
class RepeatsCheck {
 public:
  explicit RepeatsCheck(const Result& first) : first_(first.objective) {}

  void compare(const Result& result);
  Finding finding() const { return {Check::repeats, distance_, 1e-10}; }
  double last_residual() const { return last_residual_; }

 private:
  double first_;
  double distance_ = 0;
  double last_residual_ = 0;
};

}  // namespace minioc::benchmark
