#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "benchmark/costs.hpp"
#include "minioc/solver.hpp"

namespace minioc::benchmark {

enum class Check { residual, stencil, order, optimality, repeats, accuracy };

/// Version 1 solves to a residual. Version 2 takes a fixed number of steps on each grid.
constexpr int latest_version = 2;

/// In version 1 a valid answer has this residual, or is at the round-off floor, whatever the
/// options ask for.
constexpr double tolerance = 1e-10;
/// With fewer cells along an axis, the errors at 4h would not yet fall at their final order.
constexpr int least_cells = 32;

/// A problem whose continuous solution is known, and how to time it.
struct Task {
  int version = latest_version;
  Grid grid;
  Problem problem;
  Options options;
  Data exact_state;
  Data exact_adjoint;
  double seconds = 0;  ///< For each size.
  int least_solves = 3;
  /// Corrupts what this check looks at, to show that it can fail.
  std::optional<Check> fault;
};

struct Finding {
  Check check;
  double value;
  double limit;

  bool passed() const { return value <= limit; }  // NaN fails
};

/// Of the timed solves, in seconds.
struct Timing {
  int solves = 0;
  double median = 0;
  double least = 0;
  double most = 0;
  double total = 0;

  double spread() const { return (most - least) / median; }
};

/// The measurements on one grid.
struct Size {
  Grid grid;
  Result result;
  Timing timing;
  double state_error = 0;
  double adjoint_error = 0;
  Costs costs;

  /// The state and the adjoint at every interior node.
  std::int64_t unknowns() const { return 2 * grid.interior().count(); }
  double unknowns_per_second() const { return static_cast<double>(unknowns()) / timing.median; }
};

struct Triad {
  double bytes = 0;  ///< Of the three arrays, on all ranks.
  double bytes_per_second = 0;
};

/// What the solver's fields take.
struct Footprint {
  double bytes = 0;  ///< On all ranks.
  double share = 0;  ///< Of the free memory of the fullest host or GPU.
};

struct Outcome {
  int version = latest_version;
  std::vector<Size> sizes;        ///< At h, 2h and 4h.
  std::vector<Finding> findings;  ///< One for each Check of the version, in their order.
  Footprint footprint;
  Triad triad;
};

/// Is told how far each size has come.
struct Announcer {
  std::function<void(const Solver&)> before_warm_up = [](const Solver&) {};
  std::function<void()> before_timing = [] {};
  std::function<void(const Timing&)> after_timing = [](const Timing&) {};
};

/// Times and checks the task at three sizes. Collective; every rank gets the same outcome.
Outcome run(const Task& task, const Communicator& communicator, const Announcer& announce = {});

}  // namespace minioc::benchmark
