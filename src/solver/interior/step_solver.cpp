#include "solver/interior/step_solver.hpp"

#include "kernel/fill.hpp"
#include "multigrid/products.hpp"
#include "solver/newton/newton_stages.hpp"

namespace minioc::detail {
namespace {

/// A step that takes more is worth wider patches.
constexpr int slow_cycles = 10;
constexpr int most_cycles_of_a_solve = 21;
/// A solve that gets so far has not failed, whatever was asked of it.
constexpr double useful_drop = 0.1;

/// Each step of GMRES keeps two vectors. A small grid may keep more of them.
int restart_on(const Subgrid& grid) {
  constexpr std::int64_t least = 6;
  constexpr std::int64_t nodes_of_all_steps = 5 << 20;
  return static_cast<int>(std::clamp<std::int64_t>(nodes_of_all_steps / grid.unknowns.count(),
                                                   least, most_cycles_of_a_solve));
}

struct TakeDefect {
  using Scalar = double;
  static constexpr const char* label = "miniOC::StepSolver::defect";
  static constexpr bool runs_seldom = true;
  Field<double> rhs, weights;
  Field<double> defect;  ///< It comes as the product.

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 2> operator()(Nodes<W> n) const {
    const auto b = pair_at(rhs, n);
    const auto r = b - pair_at(defect, n);
    const auto [of_y, of_p] = pair_at(weights, n);
    set_pair(defect, n, r);
    return {{of_y * r.y * r.y + of_p * r.p * r.p, of_y * b.y * b.y + of_p * b.p * b.p}};
  }
  void declare(Access& access) const {
    access.reads(rhs).reads(weights).reads(defect).writes(defect).flops(12);
  }
};

struct FeelStep {
  static constexpr const char* label = "miniOC::StepSolver::feel";
  Field<double> step, weights;
  Field<double> defect;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const Pair<double> shift{sqrt(weights(n, 1)) * defect(n, 1),
                             -sqrt(weights(n, 0)) * defect(n, 0)};
    set_pair(defect, n, pair_at(step, n) + shift);
  }
  void declare(Access& access) const {
    access.reads(step).reads(weights).reads(defect).writes(defect).flops(6);
  }
};

}  // namespace

StepSolver::StepSolver(Hierarchy& hierarchy, const Level<double>& level)
    : multigrid_(hierarchy, level) {
  Subgrid& grid = system().grid;
  grid.communicator.agree([&] {
    step_ = {"step", grid, 2};
    defect_ = {"defect", grid, 2};
  });
}

/// GMRES's vectors and weights make room for what that needs meanwhile.
void StepSolver::linearize_cycle() {
  Subgrid& grid = system().grid;
  gmres_.emplace(grid, 2, Operation::krylov);
  weights_ = {};
  multigrid_.linearize();
  grid.communicator.agree([&] {
    gmres_->reserve(1);
    weights_ = {"row weights", grid, 2};
  });
  write_row_weights(system(), weights_);
}

void StepSolver::linearize() {
  if (cycles_ - cycles_at_widening_ > slow_cycles) multigrid_.widen();
  cycles_ = cycles_at_widening_ = 0;
  linearize_cycle();
  Pass(system().grid, Operation::krylov).add(Fill<double>{step_}).run();
}

std::array<double, 2> StepSolver::find_defect() {
  Pass pass(system().grid, Operation::krylov);
  add_product<double>(pass, system(), step_, defect_);
  const auto [defect, rhs] = pass.run(TakeDefect{system().rhs(), weights_, defect_});
  return {std::sqrt(defect), std::sqrt(rhs)};
}

bool StepSolver::solve(const std::function<void()>& write_rhs, double drop) {
  const auto cycle = [&](const Field<double>& v, const Field<double>& z) {
    multigrid_.precondition(v, z);
  };
  const auto multiply = [&](Pass& pass, const Field<double>& z, const Field<double>& product) {
    add_product(pass, system(), z, product);
  };
  const Field<double> change = system().correction();
  Pass pass(system().grid, Operation::krylov);
  write_rhs();
  auto [defect, rhs] = find_defect();
  for (int start = cycles_; defect > drop * rhs;) {
    if (cycles_ - start >= slow_cycles && multigrid_.widen()) {
      linearize_cycle();
      write_rhs();
      start = cycles_at_widening_ = cycles_;
    } else if (cycles_ - start >= most_cycles_of_a_solve) {
      break;
    }
    const int most = multigrid_.may_widen() ? slow_cycles : most_cycles_of_a_solve;
    const int steps = std::min(restart_on(system().grid), most);
    cycles_ += gmres_
                   ->solve({cycle, multiply, weights_}, defect_, change,
                           {drop * rhs / defect, steps, defect})
                   .steps;
    pass.run(Update<double>{change, step_, {1, 1}});
    defect = find_defect()[0];
  }
  pass.add(FeelStep{step_, weights_, defect_}).run();
  return defect <= std::max(std::sqrt(drop), useful_drop) * rhs;
}

}  // namespace minioc::detail
