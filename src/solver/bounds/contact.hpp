#pragma once

#include <array>

#include "solver/bounds/penalty.hpp"
#include "solver/newton/system_data.hpp"

namespace minioc::detail {

/// Of Discretization::contact.
enum ContactComponent {
  multiplier_component,
  side_component,       ///< 1 where the upper bound holds, -1 where the lower one does, and else 0.
  stiffness_component,  ///< The weight at which a node resists its neighbours' controls.
  estimate_component,   ///< The multiplier that the adjoint equation asks for.
  anchor_state_component,
  anchor_control_component,
  contact_components,
};

/// The kernels that find where the bounds hold the state, by an augmented Lagrangian. Its penalty
/// is `strength` times a node's stiffness. The anchor is the best state and control so far, and the
/// solution is the optimum if just the nodes that the anchor presses on are held.
struct Contact {
  static constexpr int trials = 6;
  using AtTrials = Kokkos::Array<double, trials>;

  const Discretization& problem;
  ControlLaw law;
  SystemData data;  ///< Without the bounds.

  /// Runs `pass`, and compares the solution with the nodes that were held. Unless it comes
  /// `after_step`, those are the ones with a multiplier, and it becomes the anchor.
  ContactChange assess(Pass& pass, const Diffusion<double>& diffusion, double strength,
                       bool after_step) const;

  /// Of the augmented Lagrangian, at these shares of the way from the anchor to the solution.
  std::array<double, trials> slopes(double strength, const AtTrials& lengths) const;

  /// Takes the solution as the anchor, with its multiplier.
  void add_acceptance(Pass& pass, double strength) const;
  /// Moves the anchor by `length`, and holds the nodes that it presses on at the `next` strength.
  void add_move(Pass& pass, double strength, double length, double next) const;

  /// Makes the model's weight and target pull the held nodes to their bounds.
  void add_pull(Pass& pass, double strength) const;
};

}  // namespace minioc::detail
