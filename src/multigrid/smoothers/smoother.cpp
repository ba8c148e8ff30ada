#include "multigrid/smoothers/smoother.hpp"

#include <stdexcept>

#include "minioc/error.hpp"

#include "multigrid/smoothers/braess_sarazin/exact.hpp"
#include "multigrid/smoothers/braess_sarazin/inexact_cg.hpp"
#include "multigrid/smoothers/braess_sarazin/inexact_chebyshev.hpp"
#include "multigrid/smoothers/collective_jacobi.hpp"
#include "multigrid/smoothers/red_black.hpp"

namespace minioc::detail {

template <class Real>
std::unique_ptr<Relaxation<Real>> make_smoother(const Options& options, Hierarchy& hierarchy,
                                                std::deque<Level<Real>>& levels, int level) {
  switch (options.smoother) {
    case Smoother::red_black:
      return std::make_unique<RedBlack<Real>>(levels[level]);
    case Smoother::cjr:
      return std::make_unique<CollectiveJacobi<Real>>(levels[level], options.damping.rule);
    case Smoother::ibsr:
      if (options.schur_solver == SchurSolver::chebyshev) {
        return std::make_unique<InexactChebyshev<Real>>(levels[level], options.schur_steps);
      }
      return std::make_unique<InexactCg<Real>>(levels[level], options.schur_steps);
    case Smoother::bsr:
      if constexpr (std::is_same_v<Real, double>) {
        return std::make_unique<ExactBraessSarazin>(hierarchy, levels, level);
      }
  }
  throw std::logic_error("the smoother does not come in this precision");
}

template std::unique_ptr<Relaxation<float>> make_smoother(const Options&, Hierarchy&,
                                                          std::deque<Level<float>>&, int);
template std::unique_ptr<Relaxation<double>> make_smoother(const Options&, Hierarchy&,
                                                           std::deque<Level<double>>&, int);

SmootherTraits traits_of_smoother(const Options& options) {
  const bool by_cg = options.schur_solver == SchurSolver::cg;
  switch (options.smoother) {
    case Smoother::red_black:
      return {false, true, false, false, 0};
    case Smoother::cjr:
      return {false, true, true, true, 0};
    case Smoother::bsr:
      return {true, false, true, false, SchurMultigrid::storage, true};
    case Smoother::ibsr:
      return {true, true, true, false,
              by_cg ? InexactCg<double>::storage : InexactChebyshev<double>::storage};
  }
  throw InputError("solver.smoother", "is none of the smoothers");
}

}  // namespace minioc::detail
