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
  /// The pack from `m` on, with the lanes that lie within.
  template <int W>
  Nodes<W> pack(int m, int parity, int j, int k) const {
    Nodes<W> n{m, parity, j, k, begin - m, end - m};
    n.is_whole = false;
    return n;
  }
};

/// Keeps a stage's sums in registers.
template <class Stage, int W>
class Accumulator {
 public:
  /// Runs the stage on `n`. Only the lanes from `first` to before `last` count.
  void run(const InRow<Stage>& stage, [[maybe_unused]] const Placement& place, const Nodes<W>& n,
           [[maybe_unused]] int first, [[maybe_unused]] int last) {
    MINIOC_CHECK(const StageScope scope(place.declaration, n));
    if constexpr (count == 0) {
      stage(n);
    } else {
      const auto terms = stage(n);
      const auto before = totals_;
      MINIOC_UNROLL
      for (int s = 0; s < count; ++s) totals_.term[s] += terms.term[s];
      if (MINIOC_SELDOM(!n.is_whole)) {
        MINIOC_UNROLL
        for (int s = 0; s < count; ++s)
          totals_.term[s] = blend_lanes<Scalar, W>(first, last, totals_.term[s], before.term[s]);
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
        Nodes<W> n = row.pack<W>(m, parity, j, k);
        n.regular = true;
        n.is_whole = m >= row.begin && m + W <= row.end;
        accumulator.run(in_row, place, n, n.first, n.last);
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
    for (int j = rows.begin[1]; j < rows.end[1]; ++j) {
      const InRow<Stage> in_row(stage, j, k);
      for (int parity = 0; parity < 2; ++parity) {
        const HalfRow row = HalfRow::of(rows, parity);
        if (!place.colour.has(parity, j, k) || row.begin == row.end) continue;
        const HalfRow counted = counted_nodes.has_row(j, k)
                                    ? HalfRow::of(intersect(rows, place.counted), parity)
                                    : HalfRow{};
        for (int m = row.begin & -W; m < row.end; m += W) {
          accumulator.run(in_row, place, row.pack<W>(m, parity, j, k), counted.begin - m,
                          counted.end - m);
        }
      }
    }
  }
  accumulator.add_to(sums);
}

/// Adds the stage's sums to `sums`.
template <class Stage>
void run_rows(const Stage& stage, const Placement& place, const Box& rows, Lookahead& ahead,
              double* sums) {
  constexpr int W = PackOf<Stage>::width;
  if constexpr (W > 1 && !runs_seldom<Stage>) {
    if (const Box regular = intersect(rows, place.regular); !regular.empty()) {
      with_case(stage, true, [&](auto plain) {
        run_regular_packs<W, decltype(plain)::value>(stage, place, regular, ahead, sums);
      });
      for (int face = 0; face < 6 && regular.count() < rows.count(); ++face) {
        const Box rest = beyond_face(regular, face, rows);
        if (!rest.empty()) run_other_packs<W>(stage, place, rest, sums);
      }
      return;
    }
  }
  run_other_packs<W>(stage, place, rows, sums);
}

}  // namespace minioc::detail

#endif
