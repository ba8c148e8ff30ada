#pragma once

#include <array>
#include <cmath>

#include "peer.hpp"

namespace peer {

/// In 2D the last index is 0.
using Node = std::array<int, 3>;

/// The nodes between two corners, both included.
struct Box {
  Node lower;
  Node upper;

  /// With x running fastest.
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    for (int k = lower[2]; k <= upper[2]; ++k) {
      for (int j = lower[1]; j <= upper[1]; ++j) {
        for (int i = lower[0]; i <= upper[0]; ++i) visit(Node{i, j, k});
      }
    }
  }
};

/// The grid on the unit square or cube.
struct Cube {
  explicit Cube(const Arguments& arguments)
      : cells(arguments.integer("cells")), dimension(arguments.integer("dimension")) {
    if (cells < 2 || dimension < 2 || dimension > 3) {
      fail(2, "cells must be at least 2, and dimension 2 or 3");
    }
  }

  Box interior() const {
    Box box{};
    for (int axis = 0; axis < dimension; ++axis) {
      box.lower[axis] = 1;
      box.upper[axis] = cells - 1;
    }
    return box;
  }
  double cell_volume() const { return std::pow(cells, -dimension); }

  int cells;
  int dimension;
};

}  // namespace peer
