#include "kernel/halo/halos.hpp"

#include <stdexcept>

namespace minioc::detail {
namespace {

/// The checks keep the books on one rank too.
bool has_halos(const Subgrid& grid) { return grid.is_split || checks_enabled; }

/// Where a pass runs.
struct Domain {
  const Subgrid& grid;
  Box nodes;

  bool has_every_unknown() const { return contains(nodes, grid.unknowns); }

  Classes read_by(const Task& task, const Use& use) const {
    if (task.on_coarse_level || use.part.storage->grid != &grid) return all_classes;
    const Classes own = task.colour.classes | (contains(grid.unknowns, nodes) ? 0 : fixed_nodes);
    return use.classes_of_others(task.colour, grid.dimension) |
           (use.kind == Use::Kind::neighbours ? 0 : own);
  }

  /// The kinds of node of which `task` writes every one.
  Classes overwritten_by(const Task& task) const {
    if (task.on_coarse_level || !has_every_unknown()) return 0;
    const bool all = task.colour.classes == every_node.classes && contains(nodes, grid.nodes);
    return task.colour.classes | (all ? fixed_nodes : 0);
  }

  Classes touched_by(const Task& task) const {
    return task.colour.classes | (contains(grid.unknowns, nodes) ? 0 : fixed_nodes);
  }

  /// The layers of a field's halo that `task` reads.
  int layers(const Task& task, const Use& use) const {
    const Subgrid* home = use.part.storage->grid;
    if (use.writes() || home == nullptr) return 0;
    if (home == &grid) return task.depth + use.reach;
    return use.points > 0 ? grid.plan.coarse_layers(task.depth + use.reach, use.points)
                          : home->plan.halo;
  }
};

/// The layers of what `writer` writes that the later `reader` needs.
int layers_between(const Domain& domain, const Task& writer, const Task& reader) {
  int layers = 0;
  for (const Use& write : writer.access) {
    if (!write.writes()) continue;
    for (const Use& read : reader.access) {
      if (read.writes() || !read.part.overlaps(write.part)) continue;
      if ((domain.read_by(reader, read) & domain.touched_by(writer)) == 0) continue;
      layers = std::max(layers, reader.depth + read.reach);
    }
  }
  return layers;
}

/// Sets the depths, and returns whether the halo is deep enough for them.
bool fit_depths(const Domain& domain, Tasks tasks, bool widened) {
  for (int s = tasks.size - 1; s >= 0; --s) {
    Task& task = tasks[s];
    task.depth = 0;
    for (int later = s + 1; later < tasks.size; ++later) {
      task.depth = std::max(task.depth, layers_between(domain, task, tasks[later]));
    }
    if (widened) task.depth += task.extra_depth;
    if (task.depth + task.reach > domain.grid.plan.halo) return false;
  }
  return true;
}

/// The kinds of node in one component of what `tasks[s]` reads that no earlier stage overwrites.
Classes read_as_it_was(const Domain& domain, Tasks tasks, int s, const Use& read, int component) {
  Classes classes = domain.read_by(tasks[s], read);
  for (int earlier = 0; earlier < s; ++earlier) {
    for (const Use& use : tasks[earlier].access) {
      if (use.writes() && use.part.has(*read.part.storage, component)) {
        classes &= ~domain.overwritten_by(tasks[earlier]);
      }
    }
  }
  return classes;
}

/// The layers of each colour that some stage would find stale in one component of a field.
Layers missing_layers(const Domain& domain, Tasks tasks, const Storage& field, int component) {
  Layers missing{};
  const HaloDepth& halo = field.halo[component];
  for (int s = 0; s < tasks.size; ++s) {
    for (const Use& use : tasks[s].access) {
      if (!use.part.has(field, component)) continue;
      const int layers = domain.layers(tasks[s], use);
      if (halo.least(all_classes) >= layers) continue;
      const Classes classes = read_as_it_was(domain, tasks, s, use, component);
      for (const int parity : {0, 1}) {
        const Classes of_colour = (parity == 0 ? red : black).classes | fixed_nodes;
        if (halo.least(classes & of_colour) < layers) {
          missing[parity] = std::max(missing[parity], layers);
        }
      }
    }
  }
  return missing;
}

/// Components that miss the same layers are packed together.
void ask_for_missing_layers(const Domain& domain, Tasks tasks, Storage& field, Exchange& exchange) {
  FieldPart part{&field, 0, 0};
  Layers of_part{};
  for (int c = 0; c <= field.components(); ++c) {
    const Layers missing =
        c < field.components() ? missing_layers(domain, tasks, field, c) : Layers{};
    if (missing != of_part) {
      if (of_part != Layers{})
        exchange.add(field.grid->halo_plan(domain.grid.plan), part, part, of_part);
      part = {&field, c, 0};
      of_part = missing;
    }
    ++part.count;
  }
}

}  // namespace

Tasks prepare_halos(const Subgrid& grid, const Box& nodes, Tasks tasks, Exchange& exchange) {
  if (!has_halos(grid)) return tasks;
  const Domain domain{grid, nodes};
  while (!fit_depths(domain, tasks, true) && !fit_depths(domain, tasks, false)) {
    if (--tasks.size == 0) throw std::logic_error("a stage reads farther than the halo is deep");
  }
  for (int s = 0; s < tasks.size; ++s) {
    for (const Use& use : tasks[s].access) {
      Storage& field = *use.part.storage;
      const int layers = domain.layers(tasks[s], use);
      const auto is_shallow = [&](const HaloDepth& halo) {
        return halo.least(all_classes) < layers;
      };
      if (std::any_of(field.halo.begin(), field.halo.end(), is_shallow) && !exchange.fills(field)) {
        ask_for_missing_layers(domain, tasks, field, exchange);
      }
    }
  }
  return tasks;
}

void record_writes(const Subgrid& grid, const Box& nodes, Tasks tasks) {
  const Domain domain{grid, nodes};
  for (int s = 0; s < tasks.size; ++s) {
    const Task& task = tasks[s];
    for (const Use& use : task.access) {
      if (!use.writes()) continue;
      ++use.part.storage->version;
      if (!has_halos(grid)) continue;
      const int depth = use.kind == Use::Kind::accumulate ? 0 : task.depth;
      const Classes overwritten = domain.overwritten_by(task);
      for (int c = use.part.first; c < use.part.first + use.part.count; ++c) {
        HaloDepth& halo = use.part.storage->halo[c];
        if ((domain.touched_by(task) & ~overwritten) != 0) halo.limit_to(depth);
        halo.set(overwritten, depth);
      }
    }
  }
}

}  // namespace minioc::detail
