#pragma once

#include "kernel/traversal/flat.hpp"
#include "kernel/traversal/rows.hpp"
#include "kernel/traversal/team_kernel.hpp"
#include "kernel/traversal/tile.hpp"

namespace minioc::detail {

/// A stage in a pass. It hides the stage's type, so that each compiles once however passes
/// combine them.
struct Task : Placement {
  // NOLINTNEXTLINE(modernize-use-equals-default): see Access
  Task() {}
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  virtual ~Task() = default;

  /// Over all its nodes: see launch_flat.
  virtual int launch(const Context& context, double* sums) const = 0;
  /// Over `rows`, on this thread. It adds to `sums`.
  virtual void run(const Box& rows, Lookahead& ahead, double* sums) const = 0;

  int first_sum = 0;  ///< Among those of the pass.
  bool has_sums = false;
};

template <class Stage>
struct TaskFor final : Task {
  explicit TaskFor(const Stage& stage) : stage(stage) {}

  int launch(const Context& context, double* sums) const override {
    if constexpr (works_in_tiles<Stage>) {
      launch_tiles(context, stage, *this);
      return 0;
    } else {
      return with_case(stage, contains(regular, nodes), [&](auto is_plain) {
        constexpr bool plain = decltype(is_plain)::value;
        const bool may_wait = context.is_batching() && declaration.grid->is_small();
        if (may_wait && (context.add_to_batch(TeamStage<Stage, plain>(stage, *this)) ||
                         (plain && context.add_to_batch(TeamStage<Stage, false>(stage, *this))))) {
          return 0;
        }
        return launch_flat<plain>(context, stage, *this, sums);
      });
    }
  }
  void run([[maybe_unused]] const Box& rows, [[maybe_unused]] Lookahead& ahead,
           [[maybe_unused]] double* sums) const override {
#if !MINIOC_ON_DEVICE
    if constexpr (!works_in_tiles<Stage>) run_rows(stage, *this, rows, ahead, sums);
#endif
  }

  Stage stage;
};

constexpr int most_tasks = 20;

/// Tasks that follow each other in a pass.
struct Tasks {
  Task* const* first;
  int size;

  Task& operator[](int index) const { return *first[index]; }
  Task& back() const { return *first[size - 1]; }
};

using Lags = std::array<int, most_tasks>;

/// How many nodes each stage must stay behind the first, where they work through a level together:
/// it waits until its input is written, and until what it overwrites has been read.
inline Lags lags_of(Tasks tasks) {
  Lags lags{};
  for (int s = 1; s < tasks.size; ++s) {
    lags[s] = lags[s - 1] + std::max(tasks[s].reach, tasks[s - 1].reach);
  }
  return lags;
}

}  // namespace minioc::detail
