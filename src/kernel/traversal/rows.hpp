#pragma once

// Runs a stage over rows of nodes on one CPU thread, a pack at a time.

#include "kernel/stage.hpp"
#include "kernel/traversal/lookahead.hpp"
#include "mesh/boxes.hpp"

#if !MINIOC_ON_DEVICE

namespace minioc::detail {

/// The values of i / 2 for which i has `parity` and lies in the box.
struct HalfRow {
  int begin, end;

  static HalfRow of(const Box& box, int parity) {
    return {(box.begin[0] + 1 - parity) >> 1, (box.end[0] + 1 - parity) >> 1};
  }
};

/// Keeps a stage's sums in registers.
template <class Stage, int W>
class Accumulator {
 public:
  /// Runs the stage on `n`. Only the `counted` lanes add to the sums.
  void run(const InRow<Stage>& stage, [[maybe_unused]] const Placement& place, const Nodes<W>& n,
           [[maybe_unused]] const Lanes<W>& counted) {
    MINIOC_CHECK(const StageScope scope(&place.declaration, n));
    if constexpr (count == 0) {
      stage(n);
    } else {
      const auto terms = stage(n);
      const auto before = totals_;
      MINIOC_UNROLL
      for (int s = 0; s < count; ++s) totals_.term[s] += terms.term[s];
      if (MINIOC_SELDOM(counted.needs_mask())) {
        MINIOC_UNROLL
        for (int s = 0; s < count; ++s)
          totals_.term[s] = counted.template blend<Scalar>(totals_.term[s], before.term[s]);
      }
    }
  }

  void add_to([[maybe_unused]] double* sums) const {
    for (int s = 0; s < count; ++s) sums[s] += lane_sum<W>(totals_.term[s]);
  }

 private:
  using Scalar = typename PackOf<Stage>::Scalar;
  static constexpr int count = sum_count<Stage>;
  Terms<Scalar, W, std::max(count, 1)> totals_{};
};

/// Nearly all the work on a level.
template <int W, bool plain, class Stage>
__attribute__((flatten, noinline)) void run_regular_packs(const Stage& shared,
                                                          const Placement& place, const Box regular,
                                                          Lookahead& shared_ahead, double* sums) {
  const Stage stage = own_copy<plain>(shared);
  const Colour colour = place.colour;
  Lookahead ahead = shared_ahead;
  const auto bytes_a_pack = ahead.bytes_a_pack(W);
  Accumulator<Stage, W> accumulator;
  for (int k = regular.begin[2]; k < regular.end[2]; ++k) {
    // In a loop over j, a compiler would step a pointer for each access, which costs a short row
    // more than its packs do.
    for (int half = 2 * regular.begin[1]; half < 2 * regular.end[1]; ++half) {
      const int j = half >> 1;
      const int parity = half & 1;
      if (!colour.has(parity, j, k)) continue;
      const InRow<Stage> in_row(stage, j, k);
      const HalfRow row = HalfRow::of(regular, parity);
      for (int m = row.begin & -W; m < row.end; m += W) {
        ahead.fetch(bytes_a_pack);
        Nodes<W> n{m, parity, j, k, Lanes<W>::within(m, row.begin, row.end)};
        n.regular = true;
        accumulator.run(in_row, place, n, n.written);
      }
    }
  }
  accumulator.add_to(sums);
  shared_ahead = ahead;
}

/// Any nodes, with every test.
template <int W, class Stage>
__attribute__((flatten, noinline)) void run_other_packs(const Stage& stage, const Placement& place,
                                                        const Box rows, double* sums) {
  const Numbering counted_nodes(place.counted);
  Accumulator<Stage, W> accumulator;
  for (int k = rows.begin[2]; k < rows.end[2]; ++k) {
    // Of a loop over the two parities, a compiler would make two copies.
    for (int half = 2 * rows.begin[1]; half < 2 * rows.end[1]; ++half) {
      const int j = half >> 1;
      const int parity = half & 1;
      const HalfRow row = HalfRow::of(rows, parity);
      if (!place.colour.has(parity, j, k) || row.begin == row.end) continue;
      const InRow<Stage> in_row(stage, j, k);
      const HalfRow counted = counted_nodes.has_row(j, k)
                                  ? HalfRow::of(intersect(rows, place.counted), parity)
                                  : HalfRow{};
      for (int m = row.begin & -W; m < row.end; m += W) {
        const Nodes<W> n{m, parity, j, k, Lanes<W>::masked(m, row.begin, row.end)};
        accumulator.run(in_row, place, n, Lanes<W>::masked(m, counted.begin, counted.end));
      }
    }
  }
  accumulator.add_to(sums);
}

}  // namespace minioc::detail

#endif
