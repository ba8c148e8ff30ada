#include "multigrid/patches/patch_solver.hpp"

#include <algorithm>
#include <map>

#include "kernel/fill.hpp"
#include "kernel/pass.hpp"
#include "runtime/available_memory.hpp"

namespace minioc::detail {
namespace {

using PatchTeams = Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<threads_of_a_patch, 1>,
                                      Kokkos::Schedule<Kokkos::Dynamic>, LightWeight>;

struct MarkNodes {
  Field<double> chosen;
  Cover cover;
  Numbering numbering;
  Unmanaged<char> marks;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    marks(numbering(i, j, k)) = chosen(i, j, k) != 0 && cover.holds(i, j, k) ? 1 : 0;
  }
};

/// The patches change from step to step, so it leaves them some room.
template <class T>
void make_room(Kokkos::View<T*, MemorySpace>& memory, std::size_t count) {
  if (memory.size() >= count) return;
  memory = {};
  memory = Kokkos::View<T*, MemorySpace>(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Patches::factors"),
      count + count / 16);
}

template <class T>
Unmanaged<const T> to_device(const std::vector<T>& values, Kokkos::View<T*, MemorySpace>& memory) {
  make_room(memory, values.size());
  const Unmanaged<T> used(memory.data(), values.size());
  Kokkos::deep_copy(used, Unmanaged<const T, Kokkos::HostSpace>(values.data(), values.size()));
  return used;
}

}  // namespace

PatchSolver::PatchSolver(Subgrid& grid, const Pattern& pattern, const Cover& cover)
    : grid_(grid), pattern_(pattern), cover_(cover), held_(intersect(grid.owned, grid.unknowns)) {
  if (!grid.is_split) return;
  const Tiling tiling = cover.tiles();
  const int rank = grid.context.world.rank();
  const Partition& owners = grid.plan.partition;
  const Partition holders = owners.moved([&](int axis, int cut) {
    return tiling.along[axis].count > 0 ? tiling.along[axis].nearest(cut) : grid.nodes.end[axis];
  });
  held_ = intersect(holders.owned(rank), grid.unknowns);
  fetch_ = plan_handover(owners, holders, grid.unknowns, rank);
  return_ = plan_handover(holders, owners, grid.unknowns, rank);
  held_vectors_ = {"vectors of patches", held_, 4};
}

Field<double> PatchSolver::fetch(const Field<double>& field, const Field<double>& buffer) {
  if (!grid_.is_split) return field;
  const Field<double> held = buffer.slice(0, field.components());
  Exchange(grid_.context, Operation::gather, grid_.level)
      .add(fetch_, field.part(), held.part())
      .run();
  return held;
}

std::vector<char> PatchSolver::mark(const Field<double>& chosen) const {
  std::vector<char> marks(held_.count());
  const Memory<char> on_device("miniOC::Patches::marks", marks.size());
  for_each_node(grid_.context, on_device.label(), held_,
                MarkNodes{chosen, cover_, Numbering(held_), on_device});
  Kokkos::deep_copy(Unmanaged<char, Kokkos::HostSpace>(marks.data(), marks.size()), on_device);
  return marks;
}

Dissection PatchSolver::dissect(const std::vector<char>& marks) const {
  std::map<std::array<int, 3>, std::vector<Offset>> patches;
  const Tiling tiles = cover_.tiles();
  std::vector<Offset>* patch = nullptr;
  auto mark = marks.begin();
  for (int k = held_.begin[2]; k < held_.end[2]; ++k) {
    for (int j = held_.begin[1]; j < held_.end[1]; ++j) {
      for (int i = held_.begin[0]; i < held_.end[0]; ++i) {
        if (*mark++ == 0) {
          patch = nullptr;
          continue;
        }
        if (patch == nullptr || i == held_.begin[0])
          patch = &patches[{tiles.tile_of(2, k), tiles.tile_of(1, j), tiles.tile_of(0, i)}];
        patch->push_back({i, j, k});
      }
    }
  }
  Dissection plan(pattern_);
  for (const auto& [tile, nodes] : patches) plan.add_patch(nodes);
  return plan;
}

void PatchSolver::adopt(const Dissection& plan) {
  patches_ = plan.patches();
  teams_ = std::min(patches_, std::max(ExecutionSpace().concurrency() / threads_of_a_patch, 1));
  flops_ = plan.flops;
  make_room(blocks_, plan.factors);
  make_room(volumes_, plan.nodes.size());
  work_ = plan.work * teams_;
  make_room(vector_, plan.nodes.size());
  factors_ = {to_device(plan.nodes, nodes_),
              to_device(plan.fronts, fronts_),
              to_device(plan.first_fronts, first_fronts_),
              to_device(plan.rows, rows_),
              to_device(plan.in_parent, in_parent_),
              to_device(plan.links, links_),
              Unmanaged<StoredBlock>(blocks_.data(), plan.factors),
              volumes_};
}

void PatchSolver::factor(const Field<double>& entries, const Field<double>& chosen) {
  std::vector<char> marks = mark(fetch(chosen, held_vectors_));
  double changes = marks != marks_ ? 1 : 0;
  grid_.communicator.max(&changes, 1);
  if (changes > 0) {
    marks_ = std::move(marks);
    const Dissection plan = dissect(marks_);
    const double more = static_cast<double>(plan.factors) - static_cast<double>(blocks_.size());
    if (!try_to_allocate(grid_.communicator, sizeof(StoredBlock) * std::max(more, 0.0),
                         [&] { adopt(plan); })) {
      patches_ = 0;
    }
    double patches = patches_;
    grid_.communicator.max(&patches, 1);
    is_empty_ = patches == 0;
  }
  if (is_empty_) return;

  OwnedField<double> held_entries;
  Memory<Quad> work;
  grid_.communicator.agree([&] {
    if (grid_.is_split) held_entries = {"entries of patches", held_, entries.components()};
    if (patches_ > 0) make_room(work, work_);
  });
  const Field<double> held = fetch(entries, held_entries);
  if (patches_ == 0) return;
  Timer timer(grid_.context, Operation::coarse_solve, grid_.level);
  timer.count(bytes(), flops_);
  static const std::string label = FactorPatches::label;
  Kokkos::parallel_for(label, PatchTeams(grid_.context.space(), teams_, threads_of_a_patch),
                       FactorPatches{factors_, pattern_, held, work});
  grid_.context.fence();  // before its memory goes
}

void PatchSolver::solve(const Field<double>& residual, const Field<double>& correction) {
  Field<double> held_residual = residual;
  Field<double> held_correction = correction;
  if (grid_.is_split) {
    held_residual = held_vectors_.slice(0, 2);
    held_correction = held_vectors_.slice(2, 2);
    Exchange(grid_.context, Operation::gather, grid_.level)
        .add(fetch_, residual.part(), held_residual.part())
        .add(fetch_, correction.part(), held_correction.part())
        .run();
  }
  if (patches_ > 0) {
    Timer timer(grid_.context, Operation::coarse_solve, grid_.level);
    timer.count(2 * bytes(), bytes());
    static const std::string label = SolvePatches::label;
    Kokkos::parallel_for(
        label, PatchTeams(grid_.context.space(), patches_, threads_of_a_patch),
        SolvePatches{factors_, held_residual, held_correction.for_writing(), vector_});
  }
  if (grid_.is_split) {
    Exchange(grid_.context, Operation::gather, grid_.level)
        .add(return_, held_correction.part(), correction.part())
        .run();
  }
}

}  // namespace minioc::detail
