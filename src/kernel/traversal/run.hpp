#pragma once

// Runs a stage on the nodes of one GPU thread.

#include "kernel/stage.hpp"
#include "kernel/subgrid.hpp"

namespace minioc::detail {

/// Every `step`-th node of one colour in a row, from `first` to before the half index `end`.
struct Run {
  Node first;
  int end;
  int step;  ///< Even, unless the run has one node.
};

/// Calls `use(stage in its row, node)` for each node of the run.
template <bool plain, class Stage, class Use>
KOKKOS_INLINE_FUNCTION void for_each_in(const Run& run, const Stage& stage, const Use& use) {
  if (run.first.half_i >= run.end) return;
  const Stage own = own_copy<plain>(stage);
  const InRow<Stage> in_row(own, run.first.j, run.first.k);
  Node n = run.first;
  n.regular = plain;
  MINIOC_KEEP_LOOP
  for (; n.ahead < run.end - n.half_i; n.ahead += run.step) use(in_row, n);
}

template <bool plain, class Stage>
KOKKOS_INLINE_FUNCTION void run_on(const Run& run, const Stage& stage) {
  for_each_in<plain>(run, stage, [](const InRow<Stage>& in_row, const Node& n) { in_row(n); });
}

}  // namespace minioc::detail
