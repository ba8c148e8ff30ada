#include "comm/exchange_plan.hpp"

#include "mesh/boxes.hpp"

namespace minioc::detail {
namespace {

/// A rank wants the nodes `wanted_by(rank)`, around `centre_of(rank)`.
template <class Wanted, class Centre>
ExchangePlan plan(const Partition& owners, const Wanted& wanted_by, const Centre& centre_of,
                  int rank, bool to_self) {
  ExchangePlan result;
  const Box owned = owners.owned(rank);
  const Box wanted = wanted_by(rank);
  if (owned.empty() && wanted.empty()) return result;
  for (int other = 0; other < owners.ranks(); ++other) {
    if (other == rank && !to_self) continue;
    const Box out = intersect(owned, wanted_by(other));
    if (!out.empty()) result.sends.push_back({other, out, centre_of(other)});
    const Box in = intersect(owners.owned(other), wanted);
    if (!in.empty()) result.receives.push_back({other, in, centre_of(rank)});
  }
  return result;
}

ExchangePlan plan_stored(const Partition& owners, const LevelPlan& level, int rank, bool to_self) {
  ExchangePlan result = plan(
      owners, [&](int other) { return level.stored(other); },
      [&](int other) { return level.partition.owned(other); }, rank, to_self);
  result.fills_halo = true;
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
  ExchangePlan result = plan_stored(level.partition, level, rank, false);
  if (by_axis) {
    order_by_axis(result.sends, level, rank);
    order_by_axis(result.receives, level, rank);
    result.rounds = level.mesh.dimension();
  }
  return result;
}

ExchangePlan plan_gather(const LevelPlan& fine, const LevelPlan& coarse, int rank) {
  return plan_stored(fine.partition.coarsened(fine.mesh, coarse.mesh), coarse, rank, true);
}

ExchangePlan plan_scatter(const LevelPlan& fine, const LevelPlan& coarse, int rank) {
  const auto under = [&](int other) {
    return fine.mesh.nodes_on(coarse.mesh, fine.partition.owned(other));
  };
  const auto wanted_by = [&](int other) {
    const bool idle = fine.partition.owned(other).empty();
    return idle ? Box{} : grow(under(other), fine.halo, coarse.mesh.nodes());
  };
  return plan(coarse.partition, wanted_by, under, rank, true);
}

ExchangePlan plan_handover(const Partition& from, const Partition& to, const Box& nodes, int rank) {
  const auto wanted_by = [&](int other) { return intersect(to.owned(other), nodes); };
  return plan(from, wanted_by, wanted_by, rank, true);
}

}  // namespace minioc::detail
