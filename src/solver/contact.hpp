#pragma once

// Where the bounds hold the state: a primal-dual active set, with an augmented Lagrangian.

#include "solver/local_model.hpp"

namespace minioc::detail {

/// Of Discretization::contact.
enum ContactComponent {
  multiplier_component,
  side_component,       ///< 1 where the upper bound holds, -1 where the lower one does, and else 0.
  stiffness_component,  ///< The weight at which a node resists its neighbours' controls.
  contact_components,
};

/// Runs `pass`, and sets the contact from the solution. `after_step` takes the multiplier from the
/// adjoint equation; otherwise it stays as it is. `strength` is the last penalty's.
ContactChange find_contact(Pass& pass, const Discretization& problem, const ControlLaw& law,
                           const Diffusion<double>& diffusion, const SystemData& data,
                           double strength, bool after_step);

/// Adds the stage that makes the model's weight and target those of `data`, plus a penalty of
/// `strength` times the stiffness at each node in contact.
void add_pull_to_bounds(Pass& pass, const Discretization& problem, const SystemData& data,
                        double strength);

}  // namespace minioc::detail
