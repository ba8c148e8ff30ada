#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "minioc/solver.hpp"

namespace minioc::benchmark {

/// Seconds a solve.
struct OverRanks {
  double least = 0;
  double mean = 0;
  double most = 0;
};

/// What one solve spends on an operation. Counts are sums over the ranks.
struct OperationCost {
  std::string name;
  bool is_communication = false;
  OverRanks seconds;
  double calls = 0;  ///< On the rank that makes the most.
  double bytes = 0;  ///< Of memory traffic, or else of messages.
  double flops = 0;
  double messages = 0;
};

struct LevelCost {
  Grid grid;
  int ranks = 0;  ///< That own nodes of the level.
  /// The work of nested iteration while this level was the finest.
  int newton_steps = 0;
  int cycles = 0;
  OverRanks computation;
  OverRanks communication;
  std::vector<OperationCost> operations;  ///< Only those that took place.
};

struct Costs {
  OverRanks computation;
  OverRanks communication;
  std::vector<LevelCost> levels;  ///< Finest first.

  /// The sum of `count` over the operations that are communication, or over the others.
  double total(double OperationCost::* count, bool of_communication) const;
};

/// Solves from scratch.
using Solve = std::function<Result(const Observer&)>;

/// The mean over `solves` calls of `solve`, which uses `solver`. Collective.
Costs profile_solves(Solver& solver, const Solve& solve, int solves);

}  // namespace minioc::benchmark
