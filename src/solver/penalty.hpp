#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace minioc::detail {

/// What a new choice of the nodes in contact with the state's bounds has found.
struct ContactChange {
  // Counts of nodes.
  double held = 0;
  double caught = 0;  ///< Held now, and not before.
  double released = 0;
  // Root mean squares, in the state's unit.
  double gap = 0;  ///< Between the held nodes and their bounds.
  double caught_gap = 0;
  double bend = 0;  ///< Between any node and the mean of its neighbours.
  // Integrals, in the same unit.
  double work = 0;  ///< Of the multiplier times the gap: a feasible control costs this much more.
  double cost = 0;  ///< The objective.
};

/// Chooses how firmly the nodes in contact are pulled to their bounds, in units of their stiffness.
/// A weak pull spreads over many nodes and lets the contact move far in a step. A firm one closes
/// the gap at once, but moves the contact's edge by a node at a time.
class Penalty {
 public:
  Penalty(const Mesh& mesh, bool way_point);

  void update(const ContactChange& now);

  double strength() const { return strength_; }
  /// Whether the last update changed it, so that the residuals before and after do not compare.
  bool has_changed() const { return has_changed_; }
  /// Whether the contact is as it was before the last update.
  bool is_steady() const;
  /// Whether the solution will do as the start of another.
  bool is_way_point_reached() const;
  bool proves_infeasible() const;

 private:
  struct Round {
    ContactChange change;
    double strength;  ///< That led to it.
  };
  double weakest_;
  bool way_point_;
  double strength_;
  bool has_changed_ = false;
  std::vector<Round> rounds_;
  double state_[8] = {};
};

double knob(const char* name, double fallback);

}  // namespace minioc::detail
