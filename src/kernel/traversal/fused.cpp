#include "kernel/traversal/fused.hpp"

#include "kernel/traversal/streams.hpp"
#include "kernel/traversal/traffic.hpp"

namespace minioc::detail {
namespace {

/// The rows that a stage handles before the next has its turn. With the few rows or planes that the
/// stages lie apart, they stay in a core's second-level cache. In 3D the rows around a tile come
/// from memory again, so a lower tile would cost more than it saves.
int tile_height(int dimension, int row_nodes) {
  return dimension == 2 ? std::max(1, 3072 / row_nodes) : std::max(6, 2048 / row_nodes);
}

/// Into how many parts along x to cut a 2D strip, so that its rows in use stay in that cache too.
int panel_count(int row_nodes, double bytes_in_use) {
  constexpr double cache_bytes = 700e3;
  constexpr int least_width = 2300;  // Memory delivers shorter pieces of a row more slowly.
  const int wanted = 1 + static_cast<int>(bytes_in_use / cache_bytes);
  return std::max(1, std::min(wanted, row_nodes / least_width));
}

/// Smaller levels are mostly in that cache already.
constexpr std::int64_t least_streamed_nodes = 30000;
/// What a stage's loads, stores and loop cost at a node, in flops.
constexpr double overhead_flops = 10;

/// Calls `body(part)` for each part, on a thread of its own.
template <class Body>
void for_each_part(const std::string& label, int parts, const Body& body) {
  using Host = std::conditional_t<MINIOC_ON_DEVICE != 0, HostExecutionSpace, SmallWorkSpace>;
  if (parts == 1) {
    Kokkos::parallel_for(label, Kokkos::RangePolicy<Host>(0, 1), body);
  } else {
    Kokkos::parallel_for(
        label, Kokkos::RangePolicy<HostExecutionSpace>(0, parts, Kokkos::ChunkSize(1)), body);
  }
}

Box slab(Box box, int axis, int part, int parts) {
  const std::int64_t begin = box.begin[axis];
  const std::int64_t extent = box.extent(axis);
  box.begin[axis] = static_cast<int>(begin + extent * part / parts);
  box.end[axis] = static_cast<int>(begin + extent * (part + 1) / parts);
  return box;
}

/// Adds the task's sums to `sums`.
void run_rows(const Task& task, const Box& rows, Lookahead& ahead, double* sums) {
  const Box regular = intersect(rows, task.regular);
  if (regular.empty() || !task.run_regular(regular, ahead, sums)) {
    task.run_other(rows, sums);
    return;
  }
  for (int face = 0; face < 6 && regular.count() < rows.count(); ++face) {
    const Box rest = beyond_face(regular, face, rows);
    if (!rest.empty()) task.run_other(rest, sums);
  }
}

class FusedPass {
 public:
  FusedPass(const Subgrid& grid, const std::string& label, const Box& all, Tasks tasks)
      : grid_(grid),
        label_(label),
        all_(all),
        tasks_(tasks),
        across_(grid.dimension - 1),
        height_(tile_height(grid.dimension, all.extent(0))),
        lag_(lags_of(tasks)) {}

  void run(Totals& totals) {
    if (all_.count() < small_work) {
      for_each_part(label_, 1, [&](int /*part*/) {
        for (int s = 0; s < tasks_.size; ++s) run_task(s, all_, totals);
      });
      return;
    }
    std::vector<Totals>& partial = grid_.context.thread_totals;
    const int threads =
        static_cast<int>(std::min<std::int64_t>(partial.size(), 2 * all_.count() / small_work));
    std::fill_n(partial.begin(), threads, Totals{});
    if (threads == 1 || all_.extent(across_) / threads > 2 * (trail() + tasks_.back().reach)) {
      run_strips(threads, partial);
    } else {
      run_one_at_a_time(threads, partial);  // the strips would be all seam
    }
    for (int part = 0; part < threads; ++part) {
      for (int s = 0; s < most_sums; ++s) totals[s] += partial[part][s];
    }
  }

 private:
  int trail() const { return lag_[tasks_.size - 1]; }

  /// Runs one task on its share of `rows`, which are this level's and as long as any task's.
  void run_task(int s, Box rows, Totals& totals, Lookahead& ahead) const {
    const Task& task = tasks_[s];
    if (task.on_coarse_level && !rows.empty()) {
      rows = grid_.plan.mesh.nodes_on(grid_.coarse_mesh, rows);
    }
    rows = intersect(rows, task.nodes);
    if (!rows.empty()) run_rows(task, rows, ahead, totals.data() + task.first_sum);
  }

  void run_task(int s, const Box& rows, Totals& totals) const {
    Lookahead none;
    run_task(s, rows, totals, none);
  }

  /// Lists the fields to fetch ahead, and shares that among the tasks by their arithmetic.
  Streams plan_streams() {
    Streams streams(grid_.dimension, height_);
    MemoryTraffic traffic;
    for (int s = 0; s < tasks_.size; ++s) traffic.add(tasks_[s].access, 0);
    double flops = 0;
    for (int s = 0; s < tasks_.size; ++s) {
      const Task& task = tasks_[s];
      pace_[s] = task.access.flops() + overhead_flops;
      flops +=
          pace_[s] * task.colour.share(grid_.dimension) * static_cast<double>(task.nodes.count());
      for (const Use& use : task.access) {
        const Storage& field = *use.part.storage;
        if (use.kind == Use::Kind::sample || !traffic.takes_whole(field)) continue;
        const bool is_fine = field.grid == &grid_;
        const int reach = use.reach + use.points / 2;
        streams.add(field, lag_[s] + reach, reach - lag_[s],
                    is_fine ? Offset{1, 1, 1} : as_offset(grid_.plan.ratio));
      }
    }
    const double bytes = streams.bytes_a_row() * all_.extent(1) * all_.extent(2);
    for (int s = 0; s < tasks_.size; ++s) pace_[s] *= bytes / flops;
    return streams;
  }

  /// Takes a panel of a thread's strip tile by tile, each stage trailing by its lag. At a seam each
  /// stage stops short by its lag, because the rest needs the neighbouring strip.
  void run_panel(const Box& panel, Streams& streams, Totals& totals) const {
    const int trail_z = grid_.dimension == 3 ? trail() : 0;
    const auto width =
        panel.extent(0) < all_.extent(0) ? std::optional(panel.extent(0)) : std::nullopt;
    for (int j = panel.begin[1]; j < panel.end[1] + trail(); j += height_) {
      for (int k = panel.begin[2]; k < panel.end[2] + trail_z; ++k) {
        const int i = panel.begin[0];
        Lookahead ahead = streams.towards(
            grid_.dimension == 3 ? Offset{i, j, k + 1} : Offset{i, j + height_, k}, width);
        advance_messages();
        for (int s = 0; s < tasks_.size; ++s) {
          const int lag = lag_[s];
          const int lag_z = std::min(lag, trail_z);
          const Box tile{{all_.begin[0], j - lag, k - lag_z},
                         {all_.end[0], j + height_ - lag, k + 1 - lag_z}};
          ahead.set_pace(pace_[s]);
          run_task(s, intersect(tile, within_reach(panel, lag)), totals, ahead);
        }
      }
    }
  }

  /// What a stage with `lag` can do in a panel. It leaves its last nodes along x to the next panel.
  Box within_reach(Box panel, int lag) const {
    if (panel.begin[across_] > all_.begin[across_]) panel.begin[across_] += lag;
    panel.begin[0] -= lag;
    for (const int axis : {0, across_}) {
      if (panel.end[axis] < all_.end[axis]) panel.end[axis] -= lag;
    }
    return panel;
  }

  void run_strips(int threads, std::vector<Totals>& partial) {
    // Streams fetch whole rows, of which a strip along a wall has only a few nodes.
    const bool is_streamed =
        all_.count() >= least_streamed_nodes && 2 * all_.extent(0) >= grid_.owned.extent(0);
    const Streams streams = is_streamed ? plan_streams() : Streams(grid_.dimension, height_);
    const int panels =
        grid_.dimension == 2 ? panel_count(all_.extent(0), streams.bytes_in_use()) : 1;
    for_each_part(label_, threads, [&](int part) {
      const Box strip = slab(all_, across_, part, threads);
      Streams own = streams;
      for (int panel = 0; panel < panels; ++panel) {
        run_panel(slab(strip, 0, panel, panels), own, partial[part]);
      }
    });
    for (int s = 0; s < tasks_.size && threads > 1; ++s) {
      if (lag_[s] > 0) close_seams(s, threads, partial);
    }
  }

  /// Runs a task where it has stopped short. Each thread takes its own side of a seam.
  void close_seams(int s, int threads, std::vector<Totals>& partial) const {
    const auto close = [&](int part) {
      const Box strip = slab(all_, across_, part, threads);
      Box first = strip;
      Box last = strip;
      first.end[across_] = strip.begin[across_] + lag_[s];
      last.begin[across_] = strip.end[across_] - lag_[s];
      if (part > 0) run_task(s, first, partial[part]);
      if (part < threads - 1) run_task(s, last, partial[part]);
    };
    if (all_.count() / all_.extent(across_) * 2 * lag_[s] * (threads - 1) >= small_work) {
      for_each_part(label_, threads, close);
      return;
    }
    for_each_part(label_, 1, [&](int /*part*/) {
      for (int part = 0; part < threads; ++part) close(part);
    });
  }

  void run_one_at_a_time(int threads, std::vector<Totals>& partial) const {
    const int axis = all_.extent(2) > all_.extent(1) ? 2 : 1;
    for (int s = 0; s < tasks_.size; ++s) {
      for_each_part(label_, threads,
                    [&](int part) { run_task(s, slab(all_, axis, part, threads), partial[part]); });
    }
  }

  const Subgrid& grid_;
  const std::string& label_;
  Box all_;
  Tasks tasks_;
  int across_;  ///< The axis along which strips follow each other.
  int height_;  ///< The rows of a tile.
  Lags lag_;
  std::array<double, most_tasks> pace_{};  ///< see Lookahead
};

}  // namespace

void run_fused(const Subgrid& grid, const std::string& label, const Box& all, Tasks tasks,
               Totals& totals) {
  if (!all.empty()) FusedPass(grid, label, all, tasks).run(totals);
}

}  // namespace minioc::detail
