// Controls on walls, through the C++ interface. The survey holds their optima against a dual bound.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "mesh/boxes.hpp"
#include "support/problems.hpp"

namespace minioc::test {
namespace {

/// Each kind of wall meets each other one, and all their data vary.
Problem with_active_walls() {
  const Data slope = formula([](double x, double y, double z) { return 0.3 + x + y * y - z / 4; });
  Problem problem;
  problem.target = formula([](double x, double y, double z) { return 2 * x * y + z; });
  problem.diffusion = inclusion(20);
  problem.source = 1;
  Wall held = Wall::with_control(Control::state, 1e-3);
  held.beta = 1e-3;
  held.upper = slope;
  Wall heated = Wall::with_control(Control::flux, 1e-4);
  heated.lower = 0;
  heated.upper = heated.weight = heated.target = slope;
  heated.flux = heated.transfer = heated.ambient = slope;
  problem.walls.all = held;
  problem.walls.x_low = problem.walls.y_low = heated;
  return problem;
}

std::vector<double> control_on(const Solver& solver, Face face, const Box& nodes) {
  const Box block = detail::intersect(nodes, solver.grid().wall(face));
  std::vector<double> values(block.count());
  solver.read_wall_control(face, block, values.data());
  return values;
}

TEST(ParallelWallControls, AreThoseOfOneRankWithAnyCoarsening) {
  const Problem problem = with_active_walls();
  for (const Grid& grid : {Grid{{65, 49, 0}}, Grid{{2, 3, 0}}, Grid{{17, 10, 13}}}) {
    Solver alone(grid, problem, {}, Communicator::self());
    const Result expected = alone.solve();
    ASSERT_TRUE(expected.succeeded()) << expected.message;
    for (const int q : {2, 3}) {
      Options options;
      options.coarsening = q;
      Solver solver(grid, problem, options);
      const Result result = solver.solve();
      ASSERT_EQ(result.walls.size(), 2U * grid.dimension()) << result.message;
      EXPECT_NEAR(result.objective / expected.objective, 1, 1e-9);
      for (const WallResult& wall : result.walls) {
        EXPECT_THAT(control_on(solver, wall.face, solver.local_nodes()),
                    testing::Pointwise(testing::DoubleNear(1e-6),
                                       control_on(alone, wall.face, solver.local_nodes())));
      }
    }
  }
}

TEST(ParallelWallControls, EveryGridSeesAWallAsItWouldASourceAndAReactionAtItsNodes) {
  const Grid grid{{75, 50, 0}};
  const auto along = [](double x, double y) { return 1 + std::sin(40 * x + 30 * y); };
  const Data on_wall = formula([=](double x, double y, double /*z*/) { return along(x, y); });
  const Data in_volume = formula([=](double x, double y, double /*z*/) {
    return along(x, y) * ((x > 0.999 ? 2 * 75 : 0) + (y == 0 ? 2 * 50 : 0));
  });
  for (const Data& diffusion : {Data(1), formula([](double x, double y, double /*z*/) {
                                  return std::sin(50 * x) * std::sin(40 * y) > 0 ? 20 : 1;
                                })}) {
    Problem walled = example2(1e-3, 0);
    walled.diffusion = diffusion;
    walled.walls.x_high = walled.walls.y_low = Wall::insulated();
    Problem spread = walled;
    spread.source = spread.reaction.linear = spread.reaction.quartic = in_volume;
    Wall wall = Wall::with_transfer(on_wall);
    wall.flux = wall.radiation = on_wall;
    walled.walls.x_high = walled.walls.y_low = wall;

    const auto first_residuals = [&](const Problem& problem) {
      std::vector<double> residuals;
      const auto note = [&](const Step& step) {
        if (step.number == 1) residuals.push_back(std::log(step.residual));
      };
      EXPECT_TRUE(Solver(grid, problem).solve(note).succeeded());
      return residuals;
    };
    EXPECT_THAT(first_residuals(walled),
                testing::Pointwise(testing::DoubleNear(0.01), first_residuals(spread)));
  }
}

TEST(LargeWallControls, NeedNoStepTakenBackWhereTheyAreCheap) {
  for (const Control kind : {Control::flux, Control::state}) {
    Problem problem;
    problem.target = formula([](double x, double y, double /*z*/) { return x * y; });
    problem.source = 2;
    problem.walls.all = Wall::insulated();
    problem.walls.x_high = Wall{};
    problem.walls.x_low = Wall::with_control(kind, 1e-8);
    problem.walls.x_low->lower = kind == Control::flux ? -2 : 0;
    problem.walls.x_low->upper = 0.6;
    const Result result = Solver({{1024, 1024, 0}}, problem).solve();
    EXPECT_TRUE(result.succeeded());
    EXPECT_LE(result.history.size(), 3U);
    EXPECT_LE(result.cycles, 7);
  }
}

TEST(LargeWallControls, LeaveALimitOnAPlateToTheRounds) {
  Problem problem;
  problem.diffusion = 50;
  problem.boundary = 20;
  problem.target = 60;
  problem.weight = formula([](double x, double y, double /*z*/) {
    return std::abs(x - 0.15) < 0.091 && std::abs(y - 0.1) < 0.051 ? 1 : 0;
  });
  problem.state_upper =
      formula([](double x, double /*y*/, double /*z*/) { return x < 0.011 ? 35 : HUGE_VAL; });
  problem.walls.x_low = problem.walls.z_high = Wall::insulated();
  Wall& foil = problem.walls.z_low.emplace(Wall::with_control(Control::flux, 1.6e-10));
  foil.beta = 2.24e-5;
  foil.lower = 0;
  foil.upper = 4000;
  const Result result = Solver({{60, 40, 2}, {0.3, 0.2, 0.004}}, problem).solve();
  EXPECT_EQ(result.status, Status::converged);
  // Only the interior-point method's steps have a gap.
  for (const Step& step : result.history) EXPECT_TRUE(std::isnan(step.gap));
}

TEST(WallControls, ASmallAlphaInTheVolumeStaysItsOwnBesideAFreeWall) {
  Problem problem = example2(1e-9, 0);
  problem.walls.x_low = Wall::with_control(Control::flux, 0);
  problem.walls.x_low->lower = problem.walls.x_low->upper = 1;
  Problem given = example2(1e-9, 0);
  given.walls.x_low = Wall::with_flux(1);
  const Grid grid{{24, 24, 0}};
  EXPECT_NEAR(Solver(grid, problem).solve().objective / Solver(grid, given).solve().objective, 1,
              1e-9);
}

TEST(WallControls, SettingsThatDoNotGoTogetherAreRefused) {
  const auto refusal = [](const Wall& wall) -> std::string {
    Problem problem = example2(1e-4, 0);
    problem.walls.y_low = wall;
    try {
      Solver({{8, 8, 0}}, problem).read_wall_control(Face::y_low, {}, nullptr);
    } catch (const InputError& error) {
      return error.key() + ": " + error.what();
    }
    return {};
  };
  using testing::HasSubstr;
  Wall wall = Wall::with_control(Control::state, 1);
  EXPECT_EQ(refusal(wall), "");
  wall.radiation = 1;
  EXPECT_THAT(refusal(wall), HasSubstr("y_low: a wall whose state is controlled takes no flux"));
  wall.control = Control::none;
  EXPECT_THAT(refusal(wall), HasSubstr("need a control"));
  wall.fixed = true;
  EXPECT_THAT(refusal(wall), HasSubstr("set `fixed` to false"));
  EXPECT_THAT(refusal(Wall::with_control(Control::flux, -1)), HasSubstr("y_low.alpha: must be"));
  EXPECT_THAT(refusal(Wall::insulated()), HasSubstr("the wall y_low has no control"));
}

}  // namespace
}  // namespace minioc::test
