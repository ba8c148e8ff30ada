// The answer depends neither on the ranks nor on the traversal nor on the precision of the cycle.

#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/backend.hpp"
#include "minioc/views.hpp"
#include "support/problems.hpp"

namespace minioc::test {
namespace {

void expect_same(const Solver& solver, const Result& result, const Solver& other,
                 const Result& expected) {
  EXPECT_TRUE(result.succeeded()) << result.message;
  EXPECT_NEAR(result.objective / expected.objective, 1, 1e-10);
  EXPECT_NEAR(result.cycles, expected.cycles, 1);
  EXPECT_NEAR(result.sparsity, expected.sparsity, 1e-12);
  const std::vector<double> state = values_of(solver, Quantity::state);
  const std::vector<double> other_state = values_of(other, Quantity::state, solver.local_nodes());
  EXPECT_TRUE(std::equal(state.begin(), state.end(), other_state.begin(),
                         [](double a, double b) { return std::abs(a - b) < 1e-9; }));
}

/// What a solver on so many `ranks` is held against. If that is one rank too, it takes another
/// traversal, or the two would run the same code.
Solver on_one_rank(const Grid& grid, const Problem& problem, Options options = {},
                   int ranks = Communicator::world().size()) {
  if (ranks == 1) options.traversal = Traversal::flat;
  return Solver(Grid{grid.cells, grid.size}, problem, options, Communicator::self());
}

void expect_as_on_one_rank(const Grid& grid, const Problem& problem, const Options& options = {}) {
  SCOPED_TRACE(testing::Message() << grid.cells[0] << " x " << grid.cells[1] << " x "
                                  << grid.cells[2]);
  Solver spread(grid, problem, options);
  Solver alone = on_one_rank(grid, problem, options);
  expect_same(spread, spread.solve(), alone, alone.solve());
}

TEST(ParallelSolve, MatchesOneRankIn2D) {
  for (const Grid& grid : {Grid{{384, 384, 0}}, Grid{{301, 127, 0}, {2, 1, 1}}}) {
    expect_as_on_one_rank(grid, example2(1e-4, 1e-3));
  }
  expect_as_on_one_rank({{200, 210, 0}}, everything_varies());
}

TEST(ParallelSolve, MatchesOneRankIn3D) {
  expect_as_on_one_rank({{40, 37, 33}}, example2(1e-5, 5e-4));
  expect_as_on_one_rank({{21, 24, 26}}, everything_varies());
}

TEST(ParallelSolve, MoreRanksThanNodesIsFine) {
  for (const Grid& grid : {Grid{{2, 2, 0}}, Grid{{3, 5, 0}}, Grid{{2, 2, 2}}}) {
    expect_as_on_one_rank(grid, everything_varies());
  }
}

TEST(ParallelSolve, MatchesOneRankWithWallsAndAReaction) {
  Problem problem = everything_varies();
  problem.walls.all = Wall::with_transfer(problem.diffusion, problem.boundary);
  problem.walls.x_low = Wall{};
  problem.walls.y_high = Wall::with_flux(problem.source);
  problem.reaction.cubic = 2;
  for (const Grid& grid : {Grid{{129, 113, 0}}, Grid{{17, 21, 18}}, Grid{{2, 3, 0}}}) {
    expect_as_on_one_rank(grid, problem);
  }
  problem.diffusion = inclusion(30);
  Options options;
  for (options.coarsening = 2; options.coarsening <= 4; ++options.coarsening) {
    expect_as_on_one_rank({{97, 85, 0}}, problem, options);
  }
}

TEST(ParallelSolve, TheProcessGridCanBeChosen) {
  const int ranks = Communicator::world().size();
  expect_as_on_one_rank({{300, 90, 0}, {1, 1, 1}, {1, ranks, 1}}, example2(1e-4, 1e-3));
  expect_as_on_one_rank({{150, 160, 0}, {1, 1, 1}, {ranks, 1, 1}}, example2(1e-4, 1e-3));
}

TEST(ParallelSolve, OtherRatiosAndCycles) {
  for (const auto& [cycle, q] :
       {std::pair{Cycle::W, 2}, std::pair{Cycle::F, 3}, std::pair{Cycle::V, 4}}) {
    Options options;
    options.cycle = cycle;
    options.coarsening = q;
    options.pre = q - 1;

    expect_as_on_one_rank({{190, 181, 0}}, example2(1e-4, 1e-3), options);
  }
}

// The fused traversal stages no messages, so only in the others does device_buffers change
// anything.
TEST(ParallelSolve, TheFlatTraversalWithAndWithoutStaging) {
  for (const Grid& grid : {Grid{{130, 121, 0}}, Grid{{21, 24, 20}}}) {
    Solver alone(grid, everything_varies(), {}, Communicator::self());
    const Result expected = alone.solve();
    for (const bool device_buffers : {false, MINIOC_ON_DEVICE == 0}) {
      Options options;
      options.traversal = Traversal::flat;
      options.device_buffers = device_buffers;
      Solver spread(grid, everything_varies(), options);
      expect_same(spread, spread.solve(), alone, expected);
    }
  }
}

TEST(ParallelSolve, GroupsOfRanksSolveTheirOwnProblems) {
  const Communicator world = Communicator::world();
  const int colour = world.rank() % 2;
  const Communicator group = world.split(colour);
  const Communicator callers = group.size() > 1 ? Communicator::from_handle(group.handle()) : group;
  const Grid grid{{130 + 20 * colour, 140, 0}};
  const Problem problem = example2(colour == 0 ? 1e-4 : 1e-6, 1e-3);
  Solver shared(grid, problem, {}, callers);
  Solver alone = on_one_rank(grid, problem, {}, group.size());
  EXPECT_EQ(shared.grid().ranks[0] * shared.grid().ranks[1], group.size());
  expect_same(shared, shared.solve(), alone, alone.solve());
}

TEST(ParallelSolve, EachRankGivesItsOwnBlockAsAView) {
  const Grid grid{{70, 61, 0}};
  Problem problem = example2(1e-4, 1e-3);
  Solver alone(grid, problem, {}, Communicator::self());
  Solver spread(grid, problem);
  const NodeView block = to_view(spread, Quantity::target);
  problem.target = 0;
  spread.update(problem);
  problem.target = from_view(block, spread.local_nodes());
  spread.update(problem);
  expect_same(spread, spread.solve(), alone, alone.solve());
}

TEST(ParallelSolve, AJumpAndATinyAlpha) {
  Problem jump = example2(1e-4, 1e-3);
  jump.diffusion = inclusion(1e4);
  expect_as_on_one_rank({{181, 181, 0}}, jump);
  expect_as_on_one_rank({{192, 192, 0}}, example2(1e-9, 1e-3));
}

TEST(ParallelSolve, FromTheLastSolution) {
  Solver spread({{200, 190, 0}}, example2(1e-4, 1e-3));
  Solver alone = on_one_rank({{200, 190, 0}}, example2(1e-4, 1e-3));
  const auto again = [](Solver& solver) {
    solver.solve();
    solver.update(example2(1e-5, 2e-3));
    return solver.solve_from_last();
  };
  expect_same(spread, again(spread), alone, again(alone));
}

void expect_traversals_to_agree(const Grid& grid, const Problem& problem, int coarsening,
                                Options options = {}) {
  SCOPED_TRACE(testing::Message() << grid.cells[0] << " cells, q " << coarsening);
  options.coarsening = coarsening;
  options.traversal = Traversal::flat;
  Solver flat(grid, problem, options, Communicator::self());
  const Result expected = flat.solve();
  for (const Traversal traversal : {Traversal::fused, Traversal::teams}) {
    if (traversal == Traversal::fused && MINIOC_ON_DEVICE != 0) continue;
    options.traversal = traversal;
    Solver solver(grid, problem, options);
    expect_same(solver, solver.solve(), flat, expected);
  }
}

TEST(ParallelTraversals, TheyAgreeOnLevelsThatGoInTiles) {
  Problem open = example2(1e-4, 1e-3);
  open.walls.all = Wall::with_transfer(3, 0.1);
  Options in_double;
  in_double.precision = Precision::full;
  // Just too large to count as small.
  const int side = 2 * static_cast<int>(66 * std::sqrt(Communicator::world().size()));
  expect_traversals_to_agree({{side + 4, side, 0}}, example2(1e-4, 1e-3), 2);
  expect_traversals_to_agree({{side + 1, side + 3, 0}}, open, 2);
  expect_traversals_to_agree({{side, side + 2, 0}}, everything_varies(), 2, in_double);
}

// Large enough for two ranks to overlap their exchanges with work.
TEST(ParallelTraversals, TilesMayBeSplitAroundAnExchange) {
  if (Communicator::world().size() != 2) GTEST_SKIP() << "this is for two ranks";
  expect_traversals_to_agree({{530, 522, 0}}, example2(1e-4, 1e-3), 2);
}

TEST(Traversals, TheyGiveWhatTheFlatOneGives) {
  for (const Grid& grid : {Grid{{131, 90, 0}}, Grid{{27, 22, 17}}}) {
    for (const int q : {2, 3, 4}) {
      expect_traversals_to_agree(grid, q == 3 ? example2(1e-4, 1e-3) : everything_varies(), q);
    }
  }
}

TEST(LargeTraversals, TheyAgreeOnLongRowsAndWhereSweepsFetchAhead) {
  expect_traversals_to_agree({{700, 601, 0}}, example2(1e-4, 1e-3), 2);
  for (const int q : {2, 3, 4}) {
    expect_traversals_to_agree({{75, 22, 25}}, q == 3 ? example2(1e-4, 1e-3) : everything_varies(),
                               q);
  }
}

TEST(Precisions, ACycleInDoubleGivesWhatOneInSingleGives) {
  Options options;
  options.precision = Precision::full;
  Solver single({{150, 140, 0}}, example2(1e-4, 1e-3));
  Solver full({{150, 140, 0}}, example2(1e-4, 1e-3), options);
  ASSERT_EQ(single.options().precision, Precision::single);
  expect_same(single, single.solve(), full, full.solve());
}

/// On a strip of 7001 by 40 cells that lies along x, or else along y.
Result solve_strip(bool along_x, double jump, int coarsening) {
  const auto on_strip = [along_x](auto value) {
    return formula(
        [=](double x, double y, double /*z*/) { return along_x ? value(x, y) : value(y, x); });
  };
  Problem problem = example2(1e-4, 1e-3);
  problem.target = on_strip([](double s, double t) { return t * std::sin(2 * s); });
  problem.diffusion = on_strip(
      [jump](double s, double t) { return 2 + t * std::sin(s) + (std::cos(s) > t ? jump : 0); });
  Options options;
  options.coarsening = coarsening;
  if (MINIOC_ON_DEVICE == 0) options.traversal = Traversal::fused;  // the one with panels
  const Grid grid = along_x ? Grid{{7001, 40, 0}, {175, 1, 1}} : Grid{{40, 7001, 0}, {1, 175, 1}};
  return Solver(grid, problem, options, Communicator::self()).solve();
}

TEST(Traversals, RowsThatGoInPanelsGiveWhatShortOnesGive) {
  for (const auto& [jump, coarsening] : {std::pair{0.0, 2}, std::pair{30.0, 3}}) {
    const Result result = solve_strip(true, jump, coarsening);
    const Result expected = solve_strip(false, jump, coarsening);
    EXPECT_TRUE(result.succeeded()) << result.message;
    EXPECT_NEAR(result.objective / expected.objective, 1, 1e-10);
    EXPECT_NEAR(result.cycles, expected.cycles, 1);
  }
}

}  // namespace
}  // namespace minioc::test
