#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "minioc/grid.hpp"

namespace minioc::detail {

using Ratio = std::array<int, 3>;

/// The faces whose nodes are solved for: the low and the high one of x, then of y and of z.
using OpenFaces = std::array<bool, 6>;

/// One axis of a level. Its nodes are every `stride`-th node of the finest grid, and a last one.
/// So the grids nest for any cell count, at the price of a last cell that may be short.
struct Axis {
  int cells = 0;
  std::int64_t stride = 1;
  int finest_cells = 0;
  double finest_spacing = 0;
  /// Of the last node. It may stop a little short of an open wall: see coarsened().
  std::int64_t last_position = 0;
  bool open_low = false;
  bool open_high = false;

  double spacing() const { return finest_spacing * static_cast<double>(stride); }
  bool ends_short() const { return cells * stride > last_position; }
  /// In cells of the finest grid.
  double position(int node) const {
    return static_cast<double>(std::clamp<std::int64_t>(node * stride, 0, last_position));
  }

  /// The nodes from `first_unknown()` to before `end_of_unknowns()` are solved for. The others have
  /// given values. An axis without cells has one node, which counts as unknown.
  int first_unknown() const { return cells == 0 || open_low ? 0 : 1; }
  int end_of_unknowns() const { return cells == 0 || open_high ? cells + 1 : cells; }
  bool is_unknown(int node) const { return node >= first_unknown() && node < end_of_unknowns(); }

  /// The length that a node stands for, in cells of the finest grid.
  double volume(int node) const {
    const std::int64_t beyond = node == cells ? finest_cells - last_position : 0;
    return (position(node + 1) - position(node - 1)) / 2 + static_cast<double>(beyond);
  }

  Axis coarsened(int q) const;

  /// Where the nodes before fine node `cut` end on the level that is `q` times coarser.
  int cut_on(const Axis& coarse, int cut) const;
};

/// The global geometry of one level.
struct Mesh {
  std::array<Axis, 3> axes;

  Mesh() = default;
  explicit Mesh(const Grid& grid, const OpenFaces& open = {});

  std::array<int, 3> cells() const { return {axes[0].cells, axes[1].cells, axes[2].cells}; }
  /// Along any axis.
  int most_cells() const { return std::max({axes[0].cells, axes[1].cells, axes[2].cells}); }
  std::array<double, 3> spacing() const {
    return {axes[0].spacing(), axes[1].spacing(), axes[2].spacing()};
  }
  int dimension() const { return Grid{cells()}.dimension(); }
  Box nodes() const { return Grid{cells()}.nodes(); }
  Box interior() const { return Grid{cells()}.interior(); }

  /// The nodes that have an equation.
  Box unknowns() const {
    return {{axes[0].first_unknown(), axes[1].first_unknown(), axes[2].first_unknown()},
            {axes[0].end_of_unknowns(), axes[1].end_of_unknowns(), axes[2].end_of_unknowns()}};
  }

  /// The nodes with a cell of full length on every side.
  Box regular() const {
    Box box = interior();
    for (int axis = 0; axis < 3; ++axis) box.end[axis] -= axes[axis].ends_short() ? 1 : 0;
    return box;
  }

  /// Faces are numbered as in OpenFaces.
  bool is_open(int face) const {
    return face % 2 == 0 ? axes[face / 2].open_low : axes[face / 2].open_high;
  }
  Box face(int face) const;

  /// `box` with `layers` more beyond the open faces that it touches. Stencils read zeros there, and
  /// give them no weight.
  Box padded(Box box, int layers) const;

  Mesh coarsened(const Ratio& ratio) const;
  /// The coarse nodes that go with these fine ones. Boxes that tile a level tile the coarse one.
  Box nodes_on(const Mesh& coarse, Box fine) const;
};

/// q on the axes to coarsen, 1 on the others. Point smoothers smooth only along the finer axes, so
/// an axis waits until the others are nearly as coarse.
Ratio coarsening_ratio(const std::array<int, 3>& cells, const std::array<double, 3>& spacing,
                       int q);

}  // namespace minioc::detail
