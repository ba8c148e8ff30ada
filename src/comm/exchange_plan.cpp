#include "comm/exchange_plan.hpp"

#include "mesh/boxes.hpp"

namespace minioc::detail {
namespace {

/// A rank wants the nodes `wanted_by(rank)`, and owns those of `receivers`.
template <class Wanted>
ExchangePlan plan(const Partition& owners, const Partition& receivers, const Wanted& wanted_by,
                  int rank, bool to_self) {
  ExchangePlan result;
  const Box owned = owners.owned(rank);
  const Box wanted = wanted_by(rank);
  if (owned.empty() && wanted.empty()) return result;
  for (int other = 0; other < owners.ranks(); ++other) {
    if (other == rank && !to_self) continue;
    const Box out = intersect(owned, wanted_by(other));
    if (!out.empty()) result.sends.push_back({other, out, receivers.owned(other)});
    const Box in = intersect(owners.owned(other), wanted);
    if (!in.empty()) result.receives.push_back({other, in, receivers.owned(rank)});
  }
  return result;
}

/// Keeps the messages through faces, and widens each by the halo along the axes before its own.
void order_by_axis(std::vector<ExchangePlan::Message>& messages, const LevelPlan& level, int rank) {
  const Box own = level.partition.owned(rank);
  const Box stored = level.stored(rank);
  std::vector<ExchangePlan::Message> kept;
  for (ExchangePlan::Message message : messages) {
    const Box other = level.partition.owned(message.rank);
    int axes_apart = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (other.begin[axis] == own.begin[axis]) continue;
      ++axes_apart;
      message.round = axis;
    }
    if (axes_apart > 1) continue;
    std::copy_n(stored.begin.begin(), message.round, message.nodes.begin.begin());
    std::copy_n(stored.end.begin(), message.round, message.nodes.end.begin());
    kept.push_back(message);
  }
  messages = std::move(kept);
}

}  // namespace

ExchangePlan plan_halo(const LevelPlan& level, int rank, bool by_axis) {
  const auto wanted_by = [&](int other) { return level.stored(other); };
  ExchangePlan result = plan(level.partition, level.partition, wanted_by, rank, false);
  result.fills_halo = true;
  if (by_axis) {
    order_by_axis(result.sends, level, rank);
    order_by_axis(result.receives, level, rank);
    result.rounds = level.mesh.dimension();
  }
  return result;
}

ExchangePlan plan_gather(const LevelPlan& fine, const LevelPlan& coarse, int rank) {
  return plan_handover(fine.partition.coarsened(fine.mesh, coarse.mesh), coarse.partition,
                       coarse.mesh.nodes(), rank);
}

ExchangePlan plan_scatter(const LevelPlan& fine, const LevelPlan& coarse, int rank) {
  ExchangePlan result;
  const Box nodes = coarse.mesh.nodes();
  const Box owned = coarse.partition.owned(rank);
  const auto under = [&](int other) {
    return fine.mesh.nodes_on(coarse.mesh, fine.partition.owned(other));
  };
  // A thin box may have no coarse node under it, and then takes the one that follows.
  const auto serves = [&](const Box& parent, int child) {
    Box corner = under(child);
    for (int axis = 0; axis < 3; ++axis) {
      corner.begin[axis] = std::min(corner.begin[axis], nodes.end[axis] - 1);
      corner.end[axis] = corner.begin[axis] + 1;
    }
    return !fine.partition.owned(child).empty() && contains(parent, corner);
  };
  if (fine.partition.owned(rank).empty()) return result;
  for (int other = 0; other < fine.partition.ranks(); ++other) {
    if (serves(owned, other)) {
      result.sends.push_back({other,
                              intersect(grow(under(other), fine.halo, nodes), coarse.stored(rank)),
                              under(other)});
    }
    if (serves(coarse.partition.owned(other), rank)) {
      result.receives.push_back(
          {other, intersect(grow(under(rank), fine.halo, nodes), coarse.stored(other)),
           under(rank)});
    }
  }
  return result;
}

ExchangePlan plan_handover(const Partition& from, const Partition& to, const Box& nodes, int rank) {
  return plan(from, to, [&](int other) { return intersect(to.owned(other), nodes); }, rank, true);
}

}  // namespace minioc::detail
