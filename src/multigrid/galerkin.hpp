#pragma once

#include "multigrid/transfer/transfer.hpp"

namespace minioc::detail {

/// Writes the conductances of R L P to the 8 or 26 components of `coarse`, for an adapted
/// `transfer`. Unlike averages of the edges it stays close to L where the diffusion jumps between
/// coarse grid lines. Collective.
template <class T>
void write_galerkin_product(Subgrid& fine, Transfer& transfer, const Diffusion<T>& diffusion,
                            const Field<T>& coarse);

}  // namespace minioc::detail
