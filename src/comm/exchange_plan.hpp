#pragma once

#include <vector>

#include "mesh/boxes.hpp"
#include "mesh/partition.hpp"

namespace minioc::detail {

/// The messages of one rank that carry nodes from their owners to the ranks that want them.
struct ExchangePlan {
  struct Message {
    int rank;
    Box nodes;
    Box centre;     ///< What the receiver owns, from which the layers of its halo count.
    int round = 0;  ///< A later round passes on what the earlier ones brought.

    /// The nodes within so many layers of the halo.
    Box within(int layers) const { return grow(centre, layers, nodes); }
  };
  std::vector<Message> sends;
  std::vector<Message> receives;
  int rounds = 1;
  bool fills_halo = false;  ///< Of the field that receives.
};

/// Fills the halo of a level, edges and corners included: in one round of messages, or with
/// `by_axis` in one for each axis.
ExchangePlan plan_halo(const LevelPlan& level, int rank, bool by_axis);

/// Where `fine.gathers`: carries restricted values to the coarse level's ranks, halos included.
ExchangePlan plan_gather(const LevelPlan& fine, const LevelPlan& coarse, int rank);
/// Where `fine.gathers`: carries coarse values back to the ranks that interpolate them.
ExchangePlan plan_scatter(const LevelPlan& fine, const LevelPlan& coarse, int rank);
/// Carries `nodes` of one level from their owners under `from` to those under `to`.
ExchangePlan plan_handover(const Partition& from, const Partition& to, const Box& nodes, int rank);

}  // namespace minioc::detail
