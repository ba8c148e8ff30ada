#pragma once

#include "solver/bounds/wall_anchors.hpp"
#include "solver/newton/optimality.hpp"

namespace minioc::detail {

/// How a solution compares with the nodes that were held at the state's bounds to find it.
struct ContactChange {
  // Counts of nodes.
  double held = 0;
  double caught = 0;    ///< Not held, and beyond a bound.
  double released = 0;  ///< Held, with a multiplier of the wrong sign.

  // Euclidean norms.
  double distance = 0;        ///< Of the held nodes from their bounds.
  double control_change = 0;  ///< From the anchor to the solution.

  // Integrals, in the units of Objective.
  double cost = 0;
  double work =
      0;  ///< Of the multiplier over that distance. A feasible control costs so much more.
  double saving =
      0;  ///< The most of that work that the control's bounds leave room for; not above 0.
  double missed = 0;  ///< The most by which the solution misses the augmented Lagrangian's minimum.
  double gained = 0;  ///< By taking its multiplier, in the dual function.

  bool is_steady() const { return caught + released == 0; }
};

/// What a Contact keeps on one grid.
struct ContactMemory {
  static constexpr int fields = 7;

  /// Collective on the grid.
  explicit ContactMemory(const Discretization& problem);

  OwnedField<double> nodes;
  OwnedCoefficient<double> weight, target;
  WallAnchors walls;
};

/// The kernels of an augmented Lagrangian, whose penalty is `strength` times a node's stiffness.
/// The anchor is the best state and control so far, and the solution is the optimum if just the
/// nodes that the anchor presses on are held.
struct Contact {
  const Discretization& problem;
  const ContactMemory& memory;
  const Diffusion<double>& diffusion;  ///< The level's.
  ControlLaw law;

  /// Runs `pass`, which makes the solution. Takes that as the anchor, and holds the nodes that it
  /// presses on.
  void start(Pass& pass, double strength) const;
  /// The problem whose weights pull the held nodes to their bounds.
  Subproblem pulled(double strength) const;

  ContactChange assess(double strength) const;
  /// Takes the solution as the anchor, with its multiplier.
  void accept(double strength) const;

  /// How far to go from the anchor to the solution, for the augmented Lagrangian's minimum.
  double best_move(double strength) const;
  /// Moves the anchor by `length`, and holds the nodes that it presses on at the `next` strength.
  void move(double strength, double length, double next) const;
};

}  // namespace minioc::detail
