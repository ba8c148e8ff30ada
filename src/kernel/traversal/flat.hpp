#pragma once

// A launch of its own for a stage, which is all that the flat traversal does.

#include <string>

#include "kernel/stage.hpp"
#include "kernel/traversal/lattice.hpp"

namespace minioc::detail {

template <class Stage, bool plain>
struct FlatKernel {
  Stage stage;
  Lattice lattice;
  const Declaration* declaration;

  KOKKOS_INLINE_FUNCTION auto run(const InRow<Stage>& in_row, const Node& n) const {
    MINIOC_CHECK(const StageScope scope(*declaration, n));
    return in_row(n);
  }

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t thread) const {
    for_each_in<plain>(lattice.run_of(thread), stage,
                       [&](const InRow<Stage>& in_row, const Node& n) { run(in_row, n); });
  }
};

template <class Stage, bool plain>
struct FlatReduction {
  using value_type = double[];  // NOLINT(modernize-avoid-c-arrays): Kokkos's array reduction
  FlatKernel<Stage, plain> kernel;
  Numbering counted;
  unsigned value_count = sum_count<Stage>;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t thread, double* sums) const {
    Terms<double, 1, sum_count<Stage>> of_run{};  // in registers, which `sums` are not
    for_each_in<plain>(kernel.lattice.run_of(thread), kernel.stage,
                       [&](const InRow<Stage>& in_row, const Node& n) {
                         const auto terms = kernel.run(in_row, n);
                         if (!plain && !counted.has(n.i(), n.j, n.k)) return;
                         for (int s = 0; s < terms.size; ++s) of_run.term[s] += terms.term[s];
                       });
    for (int s = 0; s < of_run.size; ++s) sums[s] += of_run.term[s];
  }
};

/// `sums` lie in the device's memory, so that the host need not wait for them here. Returns how
/// many it will set: none if the stage has no node.
template <bool plain, class Stage>
int launch_flat(const Context& context, const Stage& stage, const Placement& place, double* sums) {
  // With fewer threads, or longer runs, a device would wait for memory. A thread that takes part in
  // a reduction costs more.
  constexpr int threads = 1 << 12;
  constexpr int longest_run = sum_count<Stage> == 0 ? 8 : 16;
  constexpr int sector_bytes = 32;  // A GPU moves no less at a time.
  constexpr int lanes = sector_bytes / sizeof(typename PackOf<Stage>::Scalar);
  static const std::string label = Stage::label;
  const FlatKernel<Stage, plain> kernel{
      stage, Lattice(place.nodes, place.colour, threads, longest_run, lanes), &place.declaration};
  if (kernel.lattice.size() == 0) return 0;
  const Range<> range(context.space(), 0, kernel.lattice.size());
  if constexpr (sum_count<Stage> == 0) {
    Kokkos::parallel_for(label, range, kernel);
  } else {
    Kokkos::parallel_reduce(label, range,
                            FlatReduction<Stage, plain>{kernel, Numbering(place.counted)},
                            Unmanaged<double>(sums, sum_count<Stage>));
  }
  return sum_count<Stage>;
}

}  // namespace minioc::detail
