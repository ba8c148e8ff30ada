#pragma once

#include "kernel/traversal/task.hpp"

namespace minioc::detail {

/// Divides a pass into the part that needs no halo, which can run while an exchange is under way,
/// and a part at each face. In the interior each stage stays further from the faces than the last,
/// by its lag.
class Overlap {
 public:
  /// `all` holds the nodes of every task on this level.
  Overlap(const Subgrid& grid, const Box& all, Tasks tasks);

  /// False if the parts at opposite faces would meet.
  bool has_interior() const;

  // Each sets the tasks' nodes, and returns a box that holds them. Take the faces in their order.
  Box confine_to_interior();
  Box confine_to_face(int face);
  /// Gives the tasks their own nodes back.
  void release();

 private:
  /// The nodes that lie so far from every other rank's.
  Box inner(int margin) const;
  Box at_face(int face, int margin) const;
  void confine(int s, const Box& region);

  const Subgrid& grid_;
  Box all_;
  Tasks tasks_;
  Lags margins_;
  std::array<Box, most_tasks> whole_;
};

}  // namespace minioc::detail
