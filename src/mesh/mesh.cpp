#include "mesh/mesh.hpp"

#include <cmath>
#include <limits>

#include "mesh/boxes.hpp"

namespace minioc::detail {

Axis Axis::coarsened(int q) const {
  // Two unknowns across a shorter cell are tied so closely that no point smoother moves them. The
  // last node is then left out, and the one before stands for all that lies beyond it.
  constexpr double shortest_open_cell = 0.3;
  Axis coarse = *this;
  coarse.cells = ceil_div(cells, q);
  coarse.stride *= q;
  const double last_cell = coarse.position(coarse.cells) - coarse.position(coarse.cells - 1);
  if (open_high && cells % q != 0 && last_cell < shortest_open_cell * coarse.stride) {
    coarse.last_position = --coarse.cells * coarse.stride;
  }
  return coarse;
}

int Axis::cut_on(const Axis& coarse, int cut) const {
  return cut > cells ? coarse.cells + 1 : ceil_div(cut, static_cast<int>(coarse.stride / stride));
}

Mesh::Mesh(const Grid& grid, const OpenFaces& open) {
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = grid.cells[axis];
    axes[axis] = {cells, 1, cells, grid.spacing(axis), cells, open[2 * axis], open[2 * axis + 1]};
  }
}

Box Mesh::face(int face) const {
  Box box = nodes();
  const int axis = face / 2;
  box.begin[axis] = face % 2 == 0 ? 0 : axes[axis].cells;
  box.end[axis] = box.begin[axis] + 1;
  return box;
}

Box Mesh::padded(Box box, int layers) const {
  if (box.empty()) return box;
  for (int axis = 0; axis < 3; ++axis) {
    if (axes[axis].open_low && box.begin[axis] == 0) box.begin[axis] -= layers;
    if (axes[axis].open_high && box.end[axis] > axes[axis].cells) box.end[axis] += layers;
  }
  return box;
}

Mesh Mesh::coarsened(const Ratio& ratio) const {
  Mesh coarse;
  for (int axis = 0; axis < 3; ++axis) coarse.axes[axis] = axes[axis].coarsened(ratio[axis]);
  return coarse;
}

Box Mesh::nodes_on(const Mesh& coarse, Box fine) const {
  for (int axis = 0; axis < 3; ++axis) {
    fine.begin[axis] = axes[axis].cut_on(coarse.axes[axis], fine.begin[axis]);
    fine.end[axis] = axes[axis].cut_on(coarse.axes[axis], fine.end[axis]);
  }
  return fine;
}

Ratio coarsening_ratio(const std::array<int, 3>& cells, const std::array<double, 3>& spacing,
                       int q) {
  const auto keeps_a_node = [&](int axis) { return cells[axis] > q; };
  double finest = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < 3; ++axis) {
    if (keeps_a_node(axis)) finest = std::min(finest, spacing[axis]);
  }
  Ratio ratio{1, 1, 1};
  for (int axis = 0; axis < 3; ++axis) {
    if (keeps_a_node(axis) && spacing[axis] <= std::sqrt(q) * finest) ratio[axis] = q;
  }
  return ratio;
}

}  // namespace minioc::detail
