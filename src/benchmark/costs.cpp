#include "benchmark/costs.hpp"

#include "solver/engine.hpp"

namespace minioc::benchmark {
namespace {

OverRanks over_ranks(double seconds, const Communicator& world) {
  OverRanks result{seconds, seconds / world.size(), seconds};
  world.min(&result.least, 1);
  world.sum(&result.mean, 1);
  world.max(&result.most, 1);
  return result;
}

OperationCost combine(detail::Operation operation, const detail::Cost& own, int solves,
                      const Communicator& world) {
  auto calls = static_cast<double>(own.calls);
  std::array counts{own.bytes, own.flops, static_cast<double>(own.messages)};
  world.max(&calls, 1);
  world.sum(counts.data(), counts.size());
  return {detail::name(operation),
          detail::is_communication(operation),
          over_ranks(own.seconds / solves, world),
          calls / solves,
          counts[0] / solves,
          counts[1] / solves,
          counts[2] / solves};
}

/// One rank's seconds a solve.
struct Split {
  double computation = 0;
  double communication = 0;

  void add(detail::Operation operation, double seconds) {
    (detail::is_communication(operation) ? communication : computation) += seconds;
  }
  template <class Cost>
  void combine_into(Cost& cost, const Communicator& world) const {
    cost.computation = over_ranks(computation, world);
    cost.communication = over_ranks(communication, world);
  }
};

}  // namespace

double Costs::total(double OperationCost::* count, bool of_communication) const {
  double sum = 0;
  for (const LevelCost& level : levels) {
    for (const OperationCost& operation : level.operations) {
      if (operation.is_communication == of_communication) sum += operation.*count;
    }
  }
  return sum;
}

Costs profile_solves(Solver& solver, const Solve& solve, int solves) {
  const detail::Hierarchy& hierarchy = solver.engine().hierarchy();
  detail::Profile& profile = solver.engine().context().profile;
  const Communicator& world = solver.engine().context().world;

  std::vector<double> steps(hierarchy.levels());
  std::vector<double> cycles(hierarchy.levels());
  const Observer count_work = [&](const Step& step) {
    steps[step.level] += 1;
    cycles[step.level] += step.cycles;
  };
  profile.start(hierarchy.levels());
  for (int count = 0; count < solves; ++count) solve(count == 0 ? count_work : Observer{});
  profile.stop();
  world.max(steps.data(), hierarchy.levels());
  world.max(cycles.data(), hierarchy.levels());

  Costs costs;
  Split whole;
  for (int l = 0; l < hierarchy.levels(); ++l) {
    const detail::LevelPlan& plan = hierarchy.grids[l].plan;
    LevelCost& level = costs.levels.emplace_back();
    level.grid.cells = plan.mesh.cells();
    level.ranks = plan.partition.active_ranks();
    level.newton_steps = static_cast<int>(steps[l]);
    level.cycles = static_cast<int>(cycles[l]);
    Split split;
    for (int number = 0; number < detail::operation_count; ++number) {
      const auto operation = static_cast<detail::Operation>(number);
      const detail::Cost& own = profile.at(operation, l);
      split.add(operation, own.seconds / solves);
      whole.add(operation, own.seconds / solves);
      const OperationCost cost = combine(operation, own, solves, world);
      if (cost.calls > 0) level.operations.push_back(cost);
    }
    split.combine_into(level, world);
  }
  whole.combine_into(costs, world);
  return costs;
}

}  // namespace minioc::benchmark
