#pragma once

#include <deque>
#include <memory>

#include "minioc/solver.hpp"
#include "runtime/available_memory.hpp"
#include "solver/newton/newton.hpp"

namespace minioc::detail {

/// What stands behind a Solver: the hierarchy, the problem on each level, and their solver.
class Engine {
 public:
  Engine(const Grid& grid, const Problem& problem, const Options& options,
         const Communicator& communicator);

  void update(const Problem& problem);
  /// Fills in the status, the residual and the work, on every rank.
  Result solve(Variant variant, bool from_last, const Observer& observer);
  /// Builds the coarse operators, unless that is done. solve() does so itself. Collective.
  void prepare();
  void forget_solution() { solved_ = false; }
  /// See work_memory.hpp.
  void release_work_memory();
  /// See Goal::joint_only.
  void stop_by_joint_residual() { joint_only_ = true; }
  /// On every grid but the smallest: see Goal::fixed_steps.
  void take_fixed_steps(int steps) { fixed_steps_ = steps; }
  /// Makes the next solve build them again.
  void forget_operators() { operators_ready_ = false; }

  const Grid& grid() const { return grid_; }
  const Options& options() const { return options_; }
  Context& context() { return context_; }
  Hierarchy& hierarchy() { return *hierarchy_; }
  /// Throws if the last update() failed.
  Discretization& finest();

  /// Calls `use(newton)` with the Newton<float> or the Newton<double>.
  template <class Use>
  decltype(auto) with_newton(const Use& use) {
    return single_ ? use(*single_) : use(*full_);
  }

 private:
  void build_hierarchy(const OpenFaces& open);
  void allocate_newton();
  void coarsen(Coarsening coarsening);
  void change_precision(Precision precision);
  Progress attempt(Variant variant, bool from_last, int max_steps, bool is_second,
                   const Observer& observer);
  void agree_on(Progress& progress);

  Grid grid_;
  Options requested_;
  Options options_;          ///< With every choice filled in.
  MemoryGauge free_memory_;  ///< Before any field was allocated.
  Context context_;
  std::optional<OpenFaces> open_faces_;  ///< Of the hierarchy, once there is one.
  std::unique_ptr<Hierarchy> hierarchy_;
  std::deque<Discretization> problems_;
  std::unique_ptr<Newton<float>> single_;
  std::unique_ptr<Newton<double>> full_;
  Precision usual_precision_ = Precision::full;
  Effort effort_;
  Coarsening coarsening_ = Coarsening::by_data;
  int fixed_steps_ = 0;
  bool joint_only_ = false;
  bool loaded_ = false;
  bool operators_ready_ = false;

  bool solved_ = false;
};

}  // namespace minioc::detail
