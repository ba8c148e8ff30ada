// The cycle and the direct solver on Jacobians with any coefficients.

#include <gtest/gtest.h>

#include "kernel/fill.hpp"
#include "krylov/dot.hpp"
#include "multigrid/linear_stages.hpp"
#include "solver/engine.hpp"
#include "support/level.hpp"
#include "support/multigrid.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

class RandomSystem {
 public:
  RandomSystem(const Grid& grid, const Data& diffusion)
      : solver_(grid, problem_with(diffusion), in_double()) {
    solver_.engine().prepare();
    multigrid = &test::multigrid_in_double(solver_);
    Pass(level().grid, Operation::setup).add(test::RandomValues{level().rhs(), 1}).run();
  }

  Level<double>& level() const { return multigrid->level(0); }

  void randomize(OwnedCoefficient<double>& coefficient, double most) {
    coefficient.make_varying("coefficient", level().grid);
    Pass pass(level().grid, Operation::setup);
    pass.add(test::RandomValues{coefficient.field(), ++seed_, most / 2, most}).run();
  }

  /// The share of the rhs that the correction leaves.
  double residual() const {
    const OwnedField<double> r("r", level().grid, 2);
    Pass pass(level().grid, Operation::residual);
    level().with_jacobian([&](const auto& matrix) {
      pass.add(
          Residual<std::decay_t<decltype(matrix)>>{matrix, level().correction(), level().rhs(), r});
    });
    const auto of_r = pass.sum(Dot<double>{r, r});
    const auto [of_rhs] = pass.run(Dot<double>{level().rhs(), level().rhs()});
    return std::sqrt(of_r.value() / of_rhs);
  }

  /// The mean factor of a few cycles.
  double factor() const {
    constexpr int cycles = 6;
    for (int cycle = 0; cycle < cycles; ++cycle)
      multigrid->cycle(0, cycle == 0 ? Guess::zero : Guess::given);
    return std::pow(residual(), 1.0 / cycles);
  }

  Multigrid<double>* multigrid = nullptr;

 private:
  static Problem problem_with(const Data& diffusion) {
    Problem problem;
    problem.alpha = 1;
    problem.diffusion = diffusion;
    return problem;
  }
  static Options in_double() {
    Options options;
    options.precision = Precision::full;
    return options;
  }

  Solver solver_;
  std::uint64_t seed_ = 1;
};

// Each coefficient in turn outweighs the diffusion on the coarse levels, so a cycle that kept its
// old value there would diverge.
TEST(ParallelLinearize, EveryCoefficientReachesTheCoarseLevels) {
  RandomSystem system(Grid{{150, 128, 0}}, 1.0);
  Level<double>& level = system.level();
  level.actuation.make_constant(1e-4);
  EXPECT_LT(system.factor(), 0.14);
  system.randomize(level.observation, 1);
  EXPECT_LT(system.factor(), 0.14);
  system.randomize(level.actuation, 1e-2);
  EXPECT_LT(system.factor(), 0.14);
  level.observation.make_constant(0);
  level.actuation.make_constant(0);
  for (const double most : {1e-3, 1e-1}) {
    system.randomize(level.reaction, most);
    EXPECT_LT(system.factor(), 0.14) << most;
  }
}

TEST(ParallelCycles, AreTheSameJoinedAsOneByOne) {
  for (const Grid& grid : {Grid{{301, 260, 0}}, Grid{{40, 37, 44}}}) {
    for (const Data& diffusion : {Data(1.0), test::inclusion(1e2)}) {
      RandomSystem system(grid, diffusion);
      Level<double>& level = system.level();
      system.randomize(level.actuation, 1e-3);
      for (const Guess guess : {Guess::zero, Guess::given, Guess::given})
        system.multigrid->cycle(0, guess);
      const double one_by_one = system.residual();

      Pass last(level.grid, Operation::ascend);
      system.multigrid->cycle_from_zero(0, 3, last);
      last.run();
      EXPECT_NEAR(system.residual() / one_by_one, 1, 1e-8) << grid.cells[0];
    }
  }
}

TEST(ParallelDirectSolver, SolvesAnyLevelToRounding) {
  for (const Grid& grid : {Grid{{23, 17, 0}}, Grid{{9, 40, 0}}, Grid{{9, 11, 8}}}) {
    RandomSystem system(grid, test::inclusion(1e3));
    system.randomize(system.level().actuation, 1e3);
    system.randomize(system.level().observation, 1e-2);
    system.randomize(system.level().reaction, 1e-1);
    DirectSolver<double> direct(system.level());
    direct.factor();
    direct.solve();
    EXPECT_LT(system.residual(), 1e-11) << grid.cells[0];
  }
}

}  // namespace
}  // namespace minioc::detail
