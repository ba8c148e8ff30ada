#include "benchmark/plan.hpp"

#include <algorithm>

#include "comm/exchange_plan.hpp"
#include "minioc/error.hpp"
#include "problem/walls.hpp"
#include "solver/defaults.hpp"
#include "solver/memory.hpp"

namespace minioc::benchmark {
namespace {

using detail::ExchangePlan;
using detail::LevelPlan;

void add(Traffic& traffic, const ExchangePlan& plan, int rank) {
  for (const auto* side : {&plan.sends, &plan.receives}) {
    std::int64_t messages = 0;
    std::int64_t nodes = 0;
    for (const ExchangePlan::Message& message : *side) {
      if (message.rank == rank) continue;
      ++messages;
      nodes += message.nodes.count();
    }
    traffic.most_messages = std::max(traffic.most_messages, messages);
    traffic.most_nodes = std::max(traffic.most_nodes, nodes);
    if (side == &plan.sends) {
      traffic.messages += messages;
      traffic.nodes += nodes;
    }
  }
}

PlannedLevel plan_level(const std::vector<LevelPlan>& plans, std::size_t l) {
  const LevelPlan& plan = plans[l];
  PlannedLevel level;
  level.grid.cells = plan.mesh.cells();
  level.ranks = plan.partition.active_ranks();
  level.gathers = plan.gathers;
  for (int rank = 0; rank < plan.partition.ranks(); ++rank) {
    const std::int64_t owned = plan.partition.owned(rank).count();
    level.nodes += owned;
    level.most_owned = std::max(level.most_owned, owned);
    level.most_stored = std::max(level.most_stored, plan.stored(rank).count());
    add(level.halo, detail::plan_halo(plan, rank, !plan.overlaps), rank);
    if (!plan.gathers) continue;
    add(level.gather, detail::plan_gather(plan, plans[l + 1], rank), rank);
    add(level.scatter, detail::plan_scatter(plan, plans[l + 1], rank), rank);
  }
  return level;
}

}  // namespace

RunPlan plan_run(const Grid& grid, const Problem& problem, const Options& options, int ranks) {
  RunPlan planned;
  planned.grid = detail::resolve(grid, ranks);
  planned.options = detail::resolve(options, planned.grid, problem);
  if ((grid.cells[0] + 1.0) * (grid.cells[1] + 1.0) * (grid.cells[2] + 1.0) > 0x1p60) {
    throw InputError("grid.cells", "has more than 2^60 nodes, which is too many to count");
  }
  const std::vector<LevelPlan> plans =
      detail::plan_levels(planned.grid, planned.options, detail::open_faces(grid, problem.walls));
  for (std::size_t l = 0; l < plans.size(); ++l) planned.levels.push_back(plan_level(plans, l));
  for (int rank = 0; rank < ranks; ++rank) {
    const double bytes = detail::bytes_needed(planned.grid, problem, planned.options, rank);
    planned.bytes += bytes;
    planned.most_bytes = std::max(planned.most_bytes, bytes);
  }
  return planned;
}

}  // namespace minioc::benchmark
