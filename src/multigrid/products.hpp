#pragma once

// Products with a level's Jacobian, for the cycle and for a Krylov method.

#include "kernel/pass.hpp"
#include "multigrid/level.hpp"

namespace minioc::detail {

/// product = A v
template <class Real>
void add_product(Pass& pass, const Level<Real>& level, const Field<Real>& v,
                 const Field<Real>& product);

/// Returns the field that will hold rhs - A correction: the scratch, or `in_red` the correction's
/// own red nodes.
template <class Real>
Field<Real> add_residual(Pass& pass, const Level<Real>& level, bool in_red,
                         bool after_one_step_from_zero);

/// Of rhs - A correction.
template <class Real>
double residual_norm(const Level<Real>& level);

/// For each row, the inverse square of its diagonal plus its coupling. A norm with these weights
/// sees every row alike, however the diffusion and the weight vary.
template <class Real>
void write_row_weights(const Level<Real>& level, const Field<Real>& weights);

}  // namespace minioc::detail
