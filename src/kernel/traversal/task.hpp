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
  // These two run `rows` on this thread, and add to `sums`.
  /// On regular nodes. Returns false, and does nothing, if the stage has no loop for them.
  virtual bool run_regular(const Box& rows, Lookahead& ahead, double* sums) const = 0;
  /// On any nodes.
  virtual void run_other(const Box& rows, double* sums) const = 0;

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
      if constexpr (has_plain_case<Stage> && runs_have_plain_case) {
        if (contains(regular, nodes) && stage.is_plain()) return launch_as<true>(context, sums);
      }
      return launch_as<false>(context, sums);
    }
  }

  bool run_regular([[maybe_unused]] const Box& rows, [[maybe_unused]] Lookahead& ahead,
                   [[maybe_unused]] double* sums) const override {
    constexpr bool has_loop = width > 1 && !runs_seldom<Stage> && !works_in_tiles<Stage>;
#if !MINIOC_ON_DEVICE
    if constexpr (has_loop) {
      with_case(stage, true, [&](auto plain) {
        run_regular_packs<width, decltype(plain)::value>(stage, *this, rows, ahead, sums);
      });
    }
#endif
    return has_loop;
  }

  void run_other([[maybe_unused]] const Box& rows, [[maybe_unused]] double* sums) const override {
#if !MINIOC_ON_DEVICE
    if constexpr (!works_in_tiles<Stage>) run_other_packs<width>(stage, *this, rows, sums);
#endif
  }

  Stage stage;

 private:
  static constexpr int width = PackOf<Stage>::width;

  template <bool plain>
  int launch_as(const Context& context, double* sums) const {
    const bool may_wait = context.is_batching() && declaration.grid->is_small();
    if (may_wait && (context.add_to_batch(TeamStage<Stage, plain>(stage, *this)) ||
                     (plain && context.add_to_batch(TeamStage<Stage, false>(stage, *this))))) {
      return 0;
    }
    return launch_flat<plain>(context, stage, *this, sums);
  }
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
