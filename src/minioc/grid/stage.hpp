#pragma once

// A stage is the mathematics of one kernel, with no word on the order of the nodes:
//
//   struct Scale {
//     using Scalar = float;                    // the widest type that it computes in
//     static constexpr const char* label = "miniOC::Component::action";
//     static constexpr int reach = 0;          // how many nodes away it reads
//     Field<float> x;
//     template <int W> KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
//       x.set(n, 0, 2.0F * x(n));
//     }
//     void count(Work& work) const { work.reads(x).writes(x).flops(1); }
//   };
//
// It must not read at a neighbour what it writes there. To add numbers up, it returns Terms.
// This file holds the two ways to run one: a thread for each node, and a pack at a time.

#include <string>

#include "minioc/grid/boxes.hpp"
#include "minioc/grid/context.hpp"
#include "minioc/grid/field.hpp"
#include "minioc/grid/loop.hpp"
#include "minioc/grid/work.hpp"

namespace minioc::detail {

/// One node's terms of `count` sums.
template <class T, int W, int count>
struct Terms {
  static constexpr int size = count;
  Pack<T, W> term[count];  // NOLINT(modernize-avoid-c-arrays): device code
};

template <class Result>
inline constexpr int term_count = Result::size;
template <>
inline constexpr int term_count<void> = 0;
template <class Stage>
inline constexpr int sum_count = term_count<decltype(std::declval<const Stage&>()(Node{}))>;

/// Where a stage runs. Halo nodes are computed again by their neighbours, so sums leave them out.
struct Extent {
  Box nodes;
  Box counted;
  Colour colour = every_node;
};

/// Neighbouring threads take neighbouring addresses, so that a GPU's accesses coalesce.
template <class Stage>
struct FlatKernel {
  Stage stage;
  Numbering threads;  ///< over (i / 2, 2 j + parity, k)
  Numbering nodes;
  Numbering counted;
  Colour colour;

  KOKKOS_INLINE_FUNCTION bool locate(std::int64_t thread, Node& n) const {
    const Offset place = threads.node(thread);
    n = {place.i, place.j & 1, place.j >> 1, place.k};
    return colour.has(n.parity, n.j, n.k) && nodes.has(n.i(), n.j, n.k);
  }

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t thread) const {
    if (Node n{}; locate(thread, n)) stage(n);
  }
};

template <class Stage>
struct FlatReduction {
  using value_type = double[];  // NOLINT(modernize-avoid-c-arrays): Kokkos's array reduction
  FlatKernel<Stage> kernel;
  unsigned value_count = sum_count<Stage>;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t thread, double* sums) const {
    Node n{};
    if (!kernel.locate(thread, n)) return;
    const auto terms = kernel.stage(n);
    if (!kernel.counted.has(n.i(), n.j, n.k)) return;
    for (int s = 0; s < terms.size; ++s) sums[s] += terms.term[s];
  }
};

template <class Stage>
void launch_flat(const Context& context, const Stage& stage, const Extent& extent, double* sums) {
  static const std::string label = Stage::label;
  const Box& box = extent.nodes;
  const Box threads{{box.begin[0] / 2, 2 * box.begin[1], box.begin[2]},
                    {(box.end[0] + 1) / 2, 2 * box.end[1], box.end[2]}};
  const FlatKernel<Stage> kernel{stage, Numbering(threads), Numbering(box),
                                 Numbering(extent.counted), extent.colour};
  const Range<> range(context.space, 0, threads.count());
  if constexpr (sum_count<Stage> == 0) {
    Kokkos::parallel_for(label, range, kernel);
  } else {
    Kokkos::parallel_reduce(label, range, FlatReduction<Stage>{kernel},
                            Unmanaged<double, Kokkos::HostSpace>(sums, sum_count<Stage>));
    context.fence();  // A reduction into a View may still be under way.
  }
}

#if !MINIOC_ON_DEVICE

/// The values of i / 2 for which i has `parity` and lies in the box.
struct HalfRow {
  int begin, end;
  HalfRow(const Box& box, int parity)
      : begin((box.begin[0] + 1 - parity) >> 1), end((box.end[0] + 1 - parity) >> 1) {}
};

/// Runs a stage over some rows on the calling thread, and adds to `sums`.
template <class Stage>
__attribute__((flatten)) void run_rows(const Stage& shared, const Extent& extent, const Box& rows,
                                       [[maybe_unused]] double* sums) {
  using Scalar = typename Stage::Scalar;
  constexpr int W = native_width<Scalar>;
  constexpr int count = sum_count<Stage>;
  // No store can alias a local copy, so its members stay in registers.
  const Stage stage = shared;  // NOLINT(performance-unnecessary-copy-initialization)
  const Numbering counted_nodes(extent.counted);
  const Colour colour = extent.colour;
  const Box box = rows;
  [[maybe_unused]] Terms<Scalar, W, std::max(count, 1)> totals{};

  for (int k = box.begin[2]; k < box.end[2]; ++k) {
    for (int j = box.begin[1]; j < box.end[1]; ++j) {
      for (int parity = 0; parity < 2; ++parity) {
        if (!colour.has(parity, j, k)) continue;
        const HalfRow row(box, parity);
        const HalfRow counted(
            counted_nodes.has(counted_nodes.begin.i, j, k) ? extent.counted : Box{}, parity);
        for (int m = row.begin / W * W; m < row.end; m += W) {
          const Nodes<W> n{m, parity, j, k, row.begin - m, row.end - m};
          if constexpr (count == 0) {
            stage(n);
          } else {
            auto terms = stage(n);
            if (m < counted.begin || m + W > counted.end) {
              MINIOC_UNROLL
              for (auto& term : terms.term) {
                term = blend_lanes<Scalar, W>(counted.begin - m, counted.end - m, term,
                                              Pack<Scalar, W>{});
              }
            }
            MINIOC_UNROLL
            for (int s = 0; s < count; ++s) totals.term[s] += terms.term[s];
          }
        }
      }
    }
  }
  for (int s = 0; s < count; ++s) sums[s] += lane_sum<W>(totals.term[s]);
}

#endif

}  // namespace minioc::detail
