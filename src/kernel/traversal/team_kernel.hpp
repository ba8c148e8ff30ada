#pragma once

// The kernel that runs a Batch: one team, with a barrier after each step.

#include <array>
#include <string>
#include <tuple>

#include "kernel/stage.hpp"
#include "kernel/traversal/lattice.hpp"

namespace minioc::detail {

/// With more, each would have too few of a multiprocessor's registers, and spill.
constexpr int batch_threads = 256;

/// A stage as a step of a batch.
template <class Stage, bool plain>
struct TeamStage {
  static constexpr int longest_run = 16;
  /// Less than a sector, since these levels are in the cache.
  static constexpr int least_lanes = 4;
  RunLoop<Stage, plain> loop;
  Lattice lattice;

  TeamStage(const Stage& stage, const Placement& place)
      : loop{stage}, lattice(place.nodes, place.colour, batch_threads, longest_run, least_lanes) {}

  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team) const {
    static_assert(sum_count<Stage> == 0, "a batch takes no sums");
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, static_cast<int>(lattice.size())),
                         [&](int thread) { loop(lattice.run_of(thread), {}); });
  }
};

template <class... Steps>
struct TeamKernel {
  Unmanaged<const char> list;

  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team) const {
    for (int place = 0; place < list.extent_int(0);) {
      const char* const entry = list.data() + place;
      const StepHeader header = *reinterpret_cast<const StepHeader*>(entry);
      run_one_of<0, sizeof...(Steps)>(header.kind, entry + sizeof(StepHeader), team);
      place += header.bytes;
      team.team_barrier();
    }
  }

  /// Finds the `kind` from `first` to before `end` by bisection.
  template <int first, int end, class Team>
  KOKKOS_FORCEINLINE_FUNCTION static void run_one_of(int kind, const void* step, const Team& team) {
    constexpr int middle = (first + end) / 2;
    if constexpr (middle == first) {
      (*static_cast<const std::tuple_element_t<first, std::tuple<Steps...>>*>(step))(team);
    } else if (kind < middle) {
      run_one_of<first, middle>(kind, step, team);
    } else {
      run_one_of<middle, end>(kind, step, team);
    }
  }

  static int kind_of(const char* tag) {
    static const std::array tags{tag_of<Steps>()...};
    const auto found = std::find(tags.begin(), tags.end(), tag);
    return found == tags.end() ? -1 : static_cast<int>(found - tags.begin());
  }

  static void launch(const ExecutionSpace& space, const Unmanaged<const char>& list) {
    static const std::string label = "miniOC::Batch::small_levels";
    Kokkos::parallel_for(label, Teams<batch_threads>(space, 1, team_size(batch_threads)),
                         TeamKernel{list});
  }
};

}  // namespace minioc::detail
