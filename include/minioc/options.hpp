#pragma once

#include <optional>

namespace minioc {

enum class Smoother { red_black, cjr, bsr, ibsr };
/// How IBSR approximates its Schur solve. Chebyshev needs no global reduction.
enum class SchurSolver { cg, chebyshev };
enum class Cycle { V, W, F };
enum class Krylov { automatic, none, gmres };
enum class Start { nested, unconstrained, zero };
enum class LineSearch { dual, backtracking };
/// Of the multigrid cycle. The solution and its residual are always in double.
enum class Precision { single, full };
/// `flat` launches a kernel for each stage; `fused` runs several in one pass, on CPUs only;
/// `teams` gives small levels to one team of threads, and tiles of large ones to many.
enum class Traversal { fused, flat, teams };

struct Damping {
  /// `optimal` is the paper's value; `tuned` minimises the smoothing factor of each level.
  /// `automatic` is `optimal`, but a solve over-relaxes half of a red-black step where that pays.
  enum class Rule { optimal, tuned, fixed, automatic };
  Rule rule = Rule::automatic;
  double value = 1;  ///< Read under Rule::fixed only.
};

/// The defaults are the fastest robust method. An empty setting is chosen to suit the problem.
struct Options {
  Smoother smoother = Smoother::red_black;
  Damping damping;
  int schur_steps = 2;
  SchurSolver schur_solver = SchurSolver::cg;
  int coarsening = 2;
  std::optional<Cycle> cycle;
  int pre = 1;
  int post = 1;
  Krylov krylov = Krylov::automatic;
  Start start = Start::nested;
  LineSearch line_search = LineSearch::dual;
  double tolerance = 1e-10;
  bool to_discretization = false;  ///< Stop at the grid's own accuracy instead of `tolerance`.
  double linear_tolerance = 0.2;   ///< The drop in its residual that ends a Newton step's solve.
  int max_steps = 300;             ///< Newton steps on one grid.
  std::optional<Precision> precision;
  std::optional<Traversal> traversal;
  bool device_buffers = false;  ///< Hand device memory to MPI instead of staging it on the host.
};

}  // namespace minioc
