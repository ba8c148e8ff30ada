#include "solver/memory.hpp"

#include "solver/engine.hpp"

#include <gtest/gtest.h>

#include "kernel/backend.hpp"
#include "runtime/available_memory.hpp"
#include "solver/work_memory.hpp"
#include "support/problems.hpp"

namespace minioc::test {
namespace {

double allocated =
    0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables): for the callbacks

template <int sign>
void count_bytes(Kokkos::Profiling::SpaceHandle /*space*/, const char* /*label*/,
                 const void* /*address*/, std::uint64_t bytes) {
  allocated += sign * static_cast<double>(bytes);
}

/// Leaves in `allocated` what `work` allocates and keeps.
template <class Work>
void count_bytes_of(const Work& work) {
  allocated = 0;
  Kokkos::Tools::Experimental::set_allocate_data_callback(count_bytes<1>);
  Kokkos::Tools::Experimental::set_deallocate_data_callback(count_bytes<-1>);
  work();
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  Kokkos::Tools::Experimental::set_deallocate_data_callback(nullptr);
}

TEST(ParallelMemory, TheRanksOfAHostAreWeighedTogether) {
  const Communicator world = Communicator::world();
  const detail::MemoryDemand demand = detail::MemoryGauge(world).fullest(1e6);
  if (MINIOC_ON_DEVICE == 0) {
    EXPECT_EQ(demand.needed, 1e6 * world.split_by_host().size());
  }
  bool ran = false;
  EXPECT_FALSE(detail::try_to_allocate(world, 0.6 * demand.available * 1e6 / demand.needed,
                                       [&] { ran = true; }));
  EXPECT_FALSE(ran);
  EXPECT_FALSE(detail::try_to_allocate(world, 1, [&] {
    if (world.rank() == world.size() - 1) throw std::bad_alloc();
  }));
  EXPECT_TRUE(detail::try_to_allocate(world, 1e7, [] {}));
}

TEST(Memory, ASolverThatGaveUpItsWorkMemoryKeepsItsSolutionAndSolvesAgain) {
  Solver solver({{200, 150, 0}}, everything_varies());
  const Result first = solver.solve();
  const std::vector<double> control = values_of(solver, Quantity::control);
  count_bytes_of([&] { detail::release_work_memory(solver); });
  EXPECT_LT(allocated, -3.0 * sizeof(double) * control.size());
  EXPECT_EQ(values_of(solver, Quantity::control), control);
  EXPECT_NEAR(solver.solve().objective / first.objective, 1, 1e-12);
}

TEST(Memory, TheEstimateOfAKrylovStepIsWhatOneAllocates) {
  const auto bytes_of_a_solve = [](Krylov krylov) {
    Options options;
    options.krylov = krylov;
    options.linear_tolerance = 0.9;
    Solver solver({{300, 200, 0}}, example2(1e-4, 1e-3), options);
    count_bytes_of([&] { solver.solve(); });
    return std::pair{allocated, detail::bytes_of_krylov_step(solver.grid(), solver.options(), 0)};
  };
  const auto [without, none] = bytes_of_a_solve(Krylov::none);
  const auto [with, estimate] = bytes_of_a_solve(Krylov::gmres);
  EXPECT_EQ(none, 0);
  EXPECT_NEAR(estimate / (with - without), 1, 0.05);
}

TEST(Memory, AWallsDataTakeNoFieldOfTheVolume) {
  const Grid grid{{64, 64, 64}};
  const auto bytes_with = [&](const Data& data) {
    Problem problem;
    problem.walls.all = Wall::with_control(Control::flux, 1);
    problem.walls.all.upper = problem.walls.all.weight = problem.walls.all.target = data;
    std::optional<Solver> solver;
    count_bytes_of([&] { solver.emplace(grid, problem); });
    return allocated;
  };
  const double more = bytes_with(inclusion(2)) - bytes_with(2);
  const double on_finest_walls = 3.0 * 6 * sizeof(double) * grid.wall(Face::x_low).count();
  EXPECT_NEAR(more / on_finest_walls, 4.0 / 3, 0.05);
}

TEST(Memory, NorDoItsFluxTransferRadiationAndReaction) {
  const Grid grid{{64, 64, 64}};
  Problem problem = example2(1e-4, 0);
  problem.walls.y_low = Wall::insulated();
  // With these, the solver's own fields are the same.
  problem.reaction.cubic = 1;
  const auto bytes = [&] {
    std::optional<Solver> solver;
    count_bytes_of([&] { solver.emplace(grid, problem); });
    return allocated;
  };
  const double without = bytes();
  Wall& wall = *problem.walls.y_low;
  wall.flux = wall.transfer = wall.radiation = wall.ambient = inclusion(2);
  wall.reaction = {1, 1, 1, 1, 1};
  const double on_finest_wall = 6.0 * sizeof(double) * grid.wall(Face::y_low).count();
  EXPECT_NEAR((bytes() - without) / on_finest_wall, 4.0 / 3, 0.05);
}

TEST(Memory, TheEstimateIsWhatASolverAllocates) {
  Problem rough = example2(1e-4, 1e-3);
  rough.diffusion = inclusion(10);
  Problem smooth = example2(1e-4, 1e-3);
  smooth.diffusion = formula([](double x, double y, double /*z*/) { return 1 + x * y; });
  smooth.walls.y_high = Wall::with_transfer(2, 0.1);
  smooth.reaction.cubic = 1;
  for (const Problem& problem : {example2(1e-4, 1e-3), rough, smooth}) {
    for (const Grid& grid : {Grid{{1000, 700, 0}}, Grid{{40, 40, 40}}}) {
      Options options;
      options.krylov = Krylov::none;
      options.to_discretization = true;
      std::optional<Solver> solver;
      count_bytes_of([&] { solver.emplace(grid, problem, options).solve(); });
      // The estimate includes what is needed only for a while.
      const bool is_rough = solver->engine().finest().diffusion_is_rough;
      const double estimate =
          detail::bytes_needed(solver->grid(), problem, solver->options(), 0, is_rough);
      EXPECT_NEAR(estimate / allocated, 1.05, 0.1) << grid.dimension();
    }
  }
}

}  // namespace
}  // namespace minioc::test
