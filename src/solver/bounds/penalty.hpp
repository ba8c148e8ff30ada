#pragma once

#include <optional>

#include "mesh/mesh.hpp"

namespace minioc::detail {

/// How a solution compares with the nodes that were held at the state's bounds to find it.
struct ContactChange {
  // Counts of nodes.
  double held = 0;
  double caught = 0;    ///< Not held, and beyond a bound.
  double released = 0;  ///< Held, with a multiplier of the wrong sign.

  // Root mean squares, in the state's unit.
  double gap = 0;  ///< Between the held nodes and their bounds.
  double caught_gap = 0;
  double bend = 0;  ///< Between any node and the mean of its neighbours.
  double state = 0;

  // Euclidean norms.
  double violation = 0;       ///< Of the bounds, less its rounding.
  double control_change = 0;  ///< From the anchor to the solution.

  // Integrals, all in one unit.
  double cost = 0;    ///< The objective.
  double work = 0;    ///< Of the multiplier times the gap. A feasible control costs so much more.
  double missed = 0;  ///< The most by which the solution misses the augmented Lagrangian's minimum.
  double gained = 0;  ///< By taking its multiplier, in the dual function.
};

/// Chooses how firmly the held nodes are pulled to their bounds, in units of their stiffness. A
/// weak pull spreads over many nodes, lets the contact move far in a step, and suits the cycle. A
/// firm one closes the gap sooner.
class Penalty {
 public:
  /// `strength` is that of an earlier run on the same grid, if this one goes on from it.
  Penalty(const Mesh& mesh, std::optional<double> strength);

  void start(const ContactChange& now);
  /// The solution and its multiplier were taken.
  void note_acceptance(const ContactChange& now);
  /// They were not, and the anchor went `length` of the way.
  void note_move(double length);

  double strength() const { return strength_; }

  // These speak of the last solution, which must have been taken.

  /// Whether its contact was as it had been taken to be.
  bool is_steady() const { return now_ && now_->caught + now_->released == 0; }
  /// As a share of the state.
  double violation() const { return now_->violation == 0 ? 0 : now_->violation / now_->state; }
  /// Whether it will do as the start of another.
  bool is_close() const;
  bool proves_infeasible() const;

 private:
  double next_strength(const ContactChange& now);

  double cells_;  ///< Along the longest axis.
  double weakest_;
  double strength_;
  bool has_been_firm_ = false;
  bool has_been_eased_ = false;
  std::optional<ContactChange> now_;
  std::optional<ContactChange> before_;
};

}  // namespace minioc::detail
