#pragma once

#include <stdexcept>

#include "minioc/solver.hpp"
#include "solver/engine.hpp"

namespace minioc::test {

inline detail::Multigrid<double>& multigrid_in_double(const Solver& solver) {
  return solver.engine().with_newton([](auto& newton) -> detail::Multigrid<double>& {
    if constexpr (std::is_same_v<decltype(newton), detail::NewtonIn<double>&>) {
      return newton.multigrid();
    } else {
      throw std::logic_error("the solver is in single precision");
    }
  });
}

}  // namespace minioc::test
