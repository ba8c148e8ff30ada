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

/// What a kernel wants of a run beside the stage's work.
struct Tally {
  const Declaration* watched = nullptr;  ///< For the checks.
  const Numbering* counted = nullptr;    ///< The nodes whose terms are added to `sums`.
  double* sums = nullptr;
};

template <bool plain, class Stage>
KOKKOS_INLINE_FUNCTION void run_on(const Run& run, const Stage& stage,
                                   [[maybe_unused]] const Tally& tally) {
  if (run.first.half_i >= run.end) return;
  constexpr int count = sum_count<Stage>;
  const Stage own = own_copy<plain>(stage);
  const InRow<Stage> in_row(own, run.first.j, run.first.k);
  // In registers, which the tally's are not.
  [[maybe_unused]] Terms<double, 1, (count > 0 ? count : 1)> sums{};
  Node n = run.first;
  n.regular = plain;
  MINIOC_KEEP_LOOP
  for (; n.ahead < run.end - n.half_i; n.ahead += run.step) {
    MINIOC_CHECK(const StageScope scope(tally.watched, n));
    if constexpr (count == 0) {
      in_row(n);
    } else {
      const auto terms = in_row(n);
      if (!plain && !tally.counted->has(n.i(), n.j, n.k)) continue;
      for (int s = 0; s < count; ++s) sums.term[s] += terms.term[s];
    }
  }
  if constexpr (count > 0) {
    for (int s = 0; s < count; ++s) tally.sums[s] += sums.term[s];
  }
}

/// Whether a stage's plain case gets a RunLoop of its own.
constexpr bool runs_have_plain_case = MINIOC_ON_DEVICE != 0;

#if MINIOC_ON_DEVICE

/// A copy of a stage, with the loop that a kernel calls for each run.
template <class Stage, bool plain>
struct RunLoop {
  Stage stage;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Run& run, const Tally& tally) const {
    run_on<plain>(run, stage, tally);
  }
  const RunLoop& for_launch() const { return *this; }
};

#else

// A CPU takes runs only to test what a GPU does, so there the time to compile counts for more than
// speed. A stage has one small loop, and kernels that all stages share call it by its address.

template <class Stage>
__attribute__((flatten, cold)) void run_on_any(const Run& run, const void* stage,
                                               const Tally& tally) {
  run_on<false>(run, *static_cast<const Stage*>(stage), tally);
}

struct AnyRunLoop {
  using Function = void (*)(const Run&, const void*, const Tally&);
  const void* stage;
  Function function;

  void operator()(const Run& run, const Tally& tally) const { function(run, stage, tally); }
};

template <class Stage, bool plain>
struct RunLoop {
  Stage stage;
  AnyRunLoop::Function function = &run_on_any<Stage>;

  void operator()(const Run& run, const Tally& tally) const { for_launch()(run, tally); }
  AnyRunLoop for_launch() const { return {&stage, function}; }
};

#endif

}  // namespace minioc::detail
