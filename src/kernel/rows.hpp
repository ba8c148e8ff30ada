#pragma once

// Runs a stage over rows of nodes on one CPU thread, a pack at a time.

#include "kernel/lookahead.hpp"
#include "kernel/stage.hpp"

#if !MINIOC_ON_DEVICE

namespace minioc::detail {

/// The values of i / 2 for which i has `parity` and lies in the box.
struct HalfRow {
  int begin, end;

  static HalfRow of(const Box& box, int parity) {
    return {(box.begin[0] + 1 - parity) >> 1, (box.end[0] + 1 - parity) >> 1};
  }
  /// The whole packs within it.
  template <int W>
  HalfRow packs() const {
    return {(begin + W - 1) & -W, end & -W};
  }
};

/// Keeps a stage's sums in registers.
template <class Stage, int W>
class Accumulator {
 public:
  /// Runs the stage on `n`. Only the lanes from `first` to before `last` count.
  void run(const InRow<Stage>& stage, [[maybe_unused]] const Placement& place, const Nodes<W>& n,
           [[maybe_unused]] int first = 0, [[maybe_unused]] int last = W) {
    MINIOC_CHECK(const StageScope scope(place.declaration, n));
    if constexpr (count == 0) {
      stage(n);
    } else {
      const auto terms = stage(n);
      MINIOC_UNROLL
      for (int s = 0; s < count; ++s) {
        totals_.term[s] +=
            n.regular ? terms.term[s]
                      : blend_lanes<Scalar, W>(first, last, terms.term[s], Pack<Scalar, W>{});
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

template <class Stage>
auto has_constant_coefficients(const Stage& stage, int /*preferred*/)
    -> decltype(stage.constant_coefficients()) {
  return stage.constant_coefficients();
}
template <class Stage>
constexpr bool has_constant_coefficients(const Stage& /*stage*/, ...) {
  return false;
}

/// The whole packs within `regular`: nearly all the work on a large level.
template <int W, class Stage>
__attribute__((flatten, noinline)) void run_regular_packs(const Stage& shared,
                                                          const Placement& place, const Box regular,
                                                          Lookahead& shared_ahead, double* sums) {
  // No store can alias a local copy, so its members stay in registers.
  const Stage stage = shared;  // NOLINT(performance-unnecessary-copy-initialization)
  const Colour colour = place.colour;
  Lookahead ahead = shared_ahead;
  const auto bytes_a_pack = ahead.bytes_a_pack(W);
  Accumulator<Stage, W> accumulator;
  const auto loop = [&] {
    for (int k = regular.begin[2]; k < regular.end[2]; ++k) {
      for (int j = regular.begin[1]; j < regular.end[1]; ++j) {
        const InRow<Stage> in_row(stage, j, k);
        for (int parity = 0; parity < 2; ++parity) {
          if (!colour.has(parity, j, k)) continue;
          const HalfRow packs = HalfRow::of(regular, parity).packs<W>();
          for (int m = packs.begin; m < packs.end; m += W) {
            ahead.fetch(bytes_a_pack);
            accumulator.run(in_row, place, {m, parity, j, k, 0, W, true});
          }
        }
      }
    }
  };
  // The compiler makes two loops of this, and in the first it knows the coefficients to be
  // constant.
  if (has_constant_coefficients(stage, 0)) {  // NOLINT(bugprone-branch-clone)
    loop();
  } else {
    loop();
  }
  accumulator.add_to(sums);
  shared_ahead = ahead;
}

/// The packs of `rows` that run_regular_packs() leaves.
template <int W, class Stage>
__attribute__((flatten, noinline)) void run_other_packs(const Stage& stage, const Placement& place,
                                                        const Box rows, const Box regular,
                                                        double* sums) {
  const Numbering regular_nodes(regular);
  const Numbering counted_nodes(place.counted);
  Accumulator<Stage, W> accumulator;
  for (int k = rows.begin[2]; k < rows.end[2]; ++k) {
    for (int j = rows.begin[1]; j < rows.end[1]; ++j) {
      const InRow<Stage> in_row(stage, j, k);
      for (int parity = 0; parity < 2; ++parity) {
        if (!place.colour.has(parity, j, k)) continue;
        const HalfRow row = HalfRow::of(rows, parity);
        const HalfRow done =
            regular_nodes.has_row(j, k) ? HalfRow::of(regular, parity).packs<W>() : HalfRow{};
        const HalfRow counted =
            counted_nodes.has_row(j, k) ? HalfRow::of(place.counted, parity) : HalfRow{};
        for (int m = row.begin & -W; m < row.end; m += W) {
          if (m == done.begin) m = std::max(m, done.end);
          if (m >= row.end) break;
          accumulator.run(in_row, place, {m, parity, j, k, row.begin - m, row.end - m},
                          counted.begin - m, counted.end - m);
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
  Box regular;
  if constexpr (W > 1 && !runs_seldom<Stage>) {
    // A shorter row may hold no whole pack of either parity.
    if (const Box inner = intersect(rows, place.regular);
        !inner.empty() && inner.extent(0) >= 4 * W) {
      regular = inner;
      run_regular_packs<W>(stage, place, regular, ahead, sums);
    }
  }
  run_other_packs<W>(stage, place, rows, regular, sums);
}

}  // namespace minioc::detail

#endif
