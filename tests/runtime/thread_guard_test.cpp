#include <gmock/gmock.h>

#include <Kokkos_Core.hpp>

#include "minioc/analysis/rate.hpp"
#include "minioc/solver.hpp"

#ifdef KOKKOS_ENABLE_OPENMP
#include <omp.h>

namespace minioc {
namespace {

const Grid guarded_grid{{96, 96, 0}};

Problem warm_plate() {
  Problem problem;
  problem.alpha = 1e-3;
  problem.target = 1;
  return problem;
}

template <class Call>
void expect_refusal(const std::string& cause, const Call& call) {
  EXPECT_THAT(call, testing::ThrowsMessage<ResourceError>(testing::HasSubstr(cause)));
}

TEST(ThreadGuard, DynamicTeamsAreOffForACallAndThenRestored) {
  const double objective = Solver(guarded_grid, warm_plate()).solve().objective;
  omp_set_dynamic(1);
  int fixed_steps = 0;
  const Result result = Solver(guarded_grid, warm_plate()).solve([&](const Step&) {
    EXPECT_EQ(omp_get_dynamic(), 0);
    ++fixed_steps;
  });
  EXPECT_NE(omp_get_dynamic(), 0);
  omp_set_dynamic(0);
  EXPECT_GT(fixed_steps, 0);
  EXPECT_NEAR(result.objective, objective, 1e-12);
}

// Later versions of Kokkos share some of this work among the threads that come.
#if KOKKOS_VERSION < 40000

TEST(ParallelThreadGuard, TooFewThreadsOnOneRankAreRefusedOnAll) {
  ASSERT_GT(Kokkos::OpenMP().concurrency(), 1) << "run this with OMP_NUM_THREADS=2";
  const Communicator world = Communicator::world();
  Solver solver(guarded_grid, warm_plate());
  const int levels = omp_get_max_active_levels();
  const bool is_limited = world.rank() == world.size() - 1;
  if (is_limited) omp_set_max_active_levels(0);
  const std::string cause = "OMP_MAX_ACTIVE_LEVELS allows 1";
  expect_refusal(cause, [] { return Solver(guarded_grid, warm_plate()); });
  expect_refusal(cause, [&] { solver.solve(); });
  expect_refusal(cause, [&] { solver.solve_from_last(); });
  expect_refusal(cause, [&] { solver.update(warm_plate()); });
  expect_refusal(cause, [&] { solver.vanishing_beta(); });
  expect_refusal(cause, [&] { solver.error(Quantity::state, 0.0); });
  expect_refusal(cause, [&] { measure_rate(solver, {}); });
  std::vector<double> values(solver.local_nodes().count());
  if (is_limited) {
    expect_refusal(cause,
                   [&] { solver.read(Quantity::state, solver.local_nodes(), values.data()); });
  }
  omp_set_max_active_levels(levels);
  EXPECT_TRUE(solver.solve().succeeded());
}

void solve_and_read_in_a_parallel_region() {
  Solver solver(guarded_grid, warm_plate());
  std::vector<double> values(solver.local_nodes().count());
  Kokkos::parallel_for("miniOC::Test::region", Kokkos::RangePolicy<Kokkos::OpenMP>(0, 1), [&](int) {
    expect_refusal("within an OpenMP parallel region", [&] { solver.solve(); });
    solver.read(Quantity::target, solver.local_nodes(), values.data());
  });
  EXPECT_THAT(values, testing::Each(1));
}

TEST(ThreadGuard, WithinAParallelRegionASolveIsRefusedAndAReadIsWhole) {
  if (Kokkos::OpenMP().concurrency() == 1 ||
      !std::is_same_v<Kokkos::DefaultExecutionSpace, Kokkos::OpenMP>) {
    GTEST_SKIP() << "needs to reduce on two threads";
  }
  solve_and_read_in_a_parallel_region();
}

#endif

}  // namespace
}  // namespace minioc

#endif
