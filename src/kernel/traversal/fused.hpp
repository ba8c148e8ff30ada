#pragma once

#include "kernel/traversal/task.hpp"

namespace minioc::detail {

/// The fused traversal, for CPUs. A thread streams a strip of the level through its cache once,
/// each stage a few rows behind the last. `all` holds the nodes of every task on this level.
void run_fused(const Subgrid& grid, const std::string& label, const Box& all, Tasks tasks,
               Totals& totals);

}  // namespace minioc::detail
