#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "minioc/options.hpp"
#include "minioc/problem.hpp"

namespace minioc::benchmark {

/// The part of an exchange that lies within some layers of the receivers' boxes.
struct Reach {
  std::array<std::int64_t, 2> nodes{};  ///< The red ones, and the black ones.
  /// By the layers of black nodes that go with these layers of red ones.
  std::vector<std::int64_t> messages;
  std::int64_t most_messages = 0;
  std::int64_t most_nodes = 0;
};

/// The messages of one exchange. What a rank would send to itself is left out.
struct Traffic {
  std::int64_t messages = 0;
  std::int64_t nodes = 0;
  /// What the busiest rank sends or receives.
  std::int64_t most_messages = 0;
  std::int64_t most_nodes = 0;
  std::vector<Reach> by_layers;  ///< From none to the whole halo.
};

struct PlannedLevel {
  Grid grid;
  int ranks = 0;           ///< That own nodes of the level.
  std::int64_t nodes = 0;  ///< The sum of what they own.
  std::int64_t most_owned = 0;
  std::int64_t most_stored = 0;  ///< With the halo.
  bool gathers = false;          ///< The next level lives on fewer ranks.
  bool overlaps = false;         ///< See LevelPlan, for this and the next.
  int spare_layers = 0;
  int halo_layers = 0;
  Traffic halo;
  Traffic coarse_halo;  ///< The next level's halo, as a pass over this one exchanges it.
  Traffic gather;       ///< To the next level, if this one gathers.
  Traffic scatter;      ///< And back.
};

struct RunPlan {
  Grid grid;        ///< With its process grid.
  Options options;  ///< With every choice filled in.
  double bytes = 0;
  double most_bytes = 0;  ///< On one rank.
  std::vector<PlannedLevel> levels;
};

/// How a solver would spread over `ranks` ranks, from the partition and the exchange plans that it
/// would use. It runs on one process and allocates no field.
RunPlan plan_run(const Grid& grid, const Problem& problem, const Options& options, int ranks);

}  // namespace minioc::benchmark
