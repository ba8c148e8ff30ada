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

/// Such a stage is compiled a second time, for when all its nodes are regular and `is_plain()`
/// holds. Its `assume_plain()` then sets members to the values that they have anyway, which tells
/// them to the compiler. The tests for the other cases would double its instructions.
template <class Stage, class = void>
inline constexpr bool has_plain_case = false;
template <class Stage>
inline constexpr bool has_plain_case<Stage, std::void_t<decltype(Stage::has_plain_case)>> =
    Stage::has_plain_case;

/// Returns `use(plain)`, with a constant that says whether the stage is in its plain case on
/// `nodes`.
template <class Stage, class Use>
auto with_case(const Stage& stage, const Placement& place, const Box& nodes, const Use& use) {
  if constexpr (has_plain_case<Stage>) {
    const bool regular = contains(place.declaration.grid->plan.mesh.regular(), nodes) &&
                         (sum_count<Stage> == 0 || contains(place.counted, nodes));
    if (regular && stage.is_plain()) return use(std::true_type{});
  }
  return use(std::false_type{});
}

/// A copy that no store can alias, so that its members stay in registers.
template <bool plain, class Stage>
KOKKOS_INLINE_FUNCTION Stage own_copy(Stage stage) {
  if constexpr (plain && has_plain_case<Stage>) stage.assume_plain();
  return stage;
}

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
