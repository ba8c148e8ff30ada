#pragma once

// The one place that decides when to exchange halos. A stage covers as much of the halo as later
// stages of its pass read, so that one exchange at the start serves them all. The decisions rest on
// declarations alone, and so all ranks of a level make the same ones.

#include "kernel/traversal/task.hpp"

namespace minioc::detail {

/// Returns as many of the first `tasks` as one exchange can serve, with their depths set, and adds
/// to `exchange` the layers that they would find stale. They run over the box `nodes`.
Tasks prepare_halos(const Subgrid& grid, const Box& nodes, Tasks tasks, Exchange& exchange);

/// Notes in the fields what `tasks` leave of their halos.
void record_writes(const Subgrid& grid, const Box& nodes, Tasks tasks);

}  // namespace minioc::detail
