#pragma once

#include "problem/discretization.hpp"

namespace minioc::detail {

/// Assembles this rank's rows of the finest grid's L as a Kokkos Kernels matrix, straight from
/// `kappa` and the spacings, and multiplies a rough vector by it and by `problem.diffusion`.
/// Returns the largest difference over the largest entry of the product. Collective.
double stencil_mismatch(const Discretization& problem, const Coefficient<double>& kappa);

}  // namespace minioc::detail
