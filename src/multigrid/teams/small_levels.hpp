#pragma once

#include "kernel/traversal/batch.hpp"

namespace minioc::detail {

/// The team kernel with the steps of a red-black cycle on such a problem, and of its direct solver.
template <class Real>
const BatchKernel& small_levels_kernel(int dimension, bool diffusion_varies);

}  // namespace minioc::detail
