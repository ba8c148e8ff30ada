#include "solver/newton/adjoint.hpp"

#include "runtime/available_memory.hpp"

namespace minioc::detail {
namespace {

struct KeepControl {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Adjoint::change_alpha";
  static constexpr bool runs_seldom = true;
  ControlLaw law;
  Field<double> stored;
  double change;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    stored.set(n, 0, stored(n) + change * law.control(n, stored(n)));
  }
  void declare(Access& access) const { law.declare(access.accumulates(stored).flops(2)); }
};

struct MoveBase {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Adjoint::move_base";
  static constexpr bool runs_seldom = true;
  Field<double> base;
  Field<double> stored;
  double limit;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto next = clamped(base(n) + stored(n), broadcast<W>(-limit), broadcast<W>(limit));
    stored.set(n, 0, stored(n) + (base(n) - next));
    base.set(n, 0, next);
  }
  void declare(Access& access) const { access.accumulates(base).accumulates(stored).flops(5); }
};

void move_base(const Discretization& problem, double limit) {
  Pass(problem.grid, Operation::nest)
      .add(MoveBase{problem.adjoint_base.field(), problem.solution.slice(1), limit})
      .run();
}

}  // namespace

void add_change_of_alpha(Pass& pass, const Discretization& problem, const ControlLaw& law,
                         double next) {
  pass.add(KeepControl{law, problem.solution.slice(1), next - law.alpha});
}

bool split_adjoint(Discretization& problem) {
  Subgrid& grid = problem.grid;
  const double bytes = sizeof(double) * Layout::size(grid.allocated, 1);
  if (!problem.adjoint_base.varies() && !try_to_allocate(grid.communicator, bytes, [&] {
        problem.adjoint_base.make_varying("base of the adjoint", grid);
      })) {
    problem.adjoint_base = {};
    return false;
  }
  move_base(problem, problem.beta);
  return true;
}

void join_adjoint(Discretization& problem) {
  if (problem.adjoint_base.varies()) move_base(problem, 0);
  problem.adjoint_base = {};
}

}  // namespace minioc::detail
