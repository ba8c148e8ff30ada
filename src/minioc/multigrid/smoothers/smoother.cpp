#include "minioc/multigrid/smoothers/smoother.hpp"

#include "minioc/error.hpp"
#include "minioc/multigrid/smoothers/collective_jacobi.hpp"
#include "minioc/multigrid/smoothers/red_black.hpp"

namespace minioc::detail {

template <class Real>
std::unique_ptr<Relaxation<Real>> make_smoother(const Options& options, Hierarchy& /*hierarchy*/,
                                                std::deque<Level<Real>>& levels, int level) {
  switch (options.smoother) {
    case Smoother::red_black:
      return std::make_unique<RedBlack<Real>>(levels[level]);
    case Smoother::cjr:
      return std::make_unique<CollectiveJacobi<Real>>(levels[level], options.damping.rule);
    default:
      throw InputError("solver.smoother", "is not supported: use red-black or cjr");
  }
}

template std::unique_ptr<Relaxation<float>> make_smoother(const Options&, Hierarchy&,
                                                          std::deque<Level<float>>&, int);
template std::unique_ptr<Relaxation<double>> make_smoother(const Options&, Hierarchy&,
                                                           std::deque<Level<double>>&, int);

int smoother_storage(const Options& /*options*/) { return 0; }

}  // namespace minioc::detail
