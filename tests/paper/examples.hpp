#pragma once

#include <string>
#include <vector>

#include "minioc/analysis/rate.hpp"
#include "minioc/solver.hpp"
#include "support/problems.hpp"

namespace minioc::paper {

using test::example2;
using test::formula;
using test::pi;

struct Method {
  std::string name;
  Smoother smoother;
  SchurSolver schur_solver = SchurSolver::cg;
  Damping damping = {};

  Options options(int q = 2, Cycle cycle = Cycle::W) const {
    Options result;
    result.smoother = smoother;
    result.schur_solver = schur_solver;
    result.damping = damping;
    result.coarsening = q;
    result.cycle = cycle;
    return result;
  }

  /// With one sweep before the coarse correction and none after, in double.
  Options as_in_the_paper(int q = 2, Cycle cycle = Cycle::W) const {
    Options result = options(q, cycle);
    result.post = 0;
    result.krylov = Krylov::none;
    result.precision = Precision::full;
    return result;
  }
};

inline const Method red_black{"red-black", Smoother::red_black};
inline const Method cjr{"CJR", Smoother::cjr};
inline const Method cjr_f{"CJR-F", Smoother::cjr, SchurSolver::cg, {Damping::Rule::fixed, 0.8}};
inline const Method bsr{"BSR", Smoother::bsr};
inline const Method ibsr{"IBSR", Smoother::ibsr};
inline const Method chebyshev{"Chebyshev IBSR", Smoother::ibsr, SchurSolver::chebyshev};
inline const std::vector<Method> every_method{red_black, cjr, cjr_f, bsr, ibsr, chebyshev};

/// The mean factor of `cycles` cycles from the seeded start, with zero data.
inline double factor_after(int cycles, const Grid& grid, double alpha, const Options& options,
                           const Communicator& ranks = Communicator::world()) {
  Problem problem;
  problem.alpha = alpha;
  Solver solver(grid, problem, options, ranks);
  return measure_rate(solver, {1, 1e-150, cycles}).factor;
}

}  // namespace minioc::paper
