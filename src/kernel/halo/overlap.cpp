#include "kernel/halo/overlap.hpp"

namespace minioc::detail {

Overlap::Overlap(const Subgrid& grid, const Box& all, Tasks tasks)
    : grid_(grid), all_(all), tasks_(tasks), margins_(lags_of(tasks)) {
  const int q = *std::max_element(grid.plan.ratio.begin(), grid.plan.ratio.end());
  int first = tasks[0].reach;
  for (int s = 0; s < tasks.size; ++s) {
    whole_[s] = tasks[s].nodes;
    for (const Use& use : tasks[s].access) {
      if (use.points > 0) first = std::max(first, use.reach + q * (use.points - 1));
    }
  }
  for (int& margin : margins_) margin += first;
}

Box Overlap::inner(int margin) const {
  Box box = grid_.owned;
  for (int axis = 0; axis < 3; ++axis) {
    if (box.begin[axis] > grid_.nodes.begin[axis]) box.begin[axis] += margin;
    if (box.end[axis] < grid_.nodes.end[axis]) box.end[axis] -= margin;
  }
  return box;
}

bool Overlap::has_interior() const {
  return !inner(margins_[tasks_.size - 1] + tasks_.back().reach).empty();
}

Box Overlap::at_face(int face, int margin) const {
  return beyond_face(inner(margin), face, grid_.nodes);
}

void Overlap::confine(int s, const Box& region) {
  const bool coarse = tasks_[s].on_coarse_level;
  tasks_[s].nodes =
      intersect(whole_[s], coarse ? grid_.plan.mesh.nodes_on(grid_.coarse_mesh, region) : region);
}

Box Overlap::confine_to_interior() {
  for (int s = 0; s < tasks_.size; ++s) confine(s, inner(margins_[s]));
  return intersect(all_, inner(margins_[0]));
}

Box Overlap::confine_to_face(int face) {
  for (int s = 0; s < tasks_.size; ++s) confine(s, at_face(face, margins_[s]));
  // The first stage reaches furthest along the face, and the last one furthest into the box.
  Box box = at_face(face, margins_[0]);
  const Box deepest = at_face(face, margins_[tasks_.size - 1]);
  box.begin[face / 2] = deepest.begin[face / 2];
  box.end[face / 2] = deepest.end[face / 2];
  return intersect(all_, box);
}

void Overlap::release() {
  for (int s = 0; s < tasks_.size; ++s) tasks_[s].nodes = whole_[s];
}

}  // namespace minioc::detail
