#pragma once

#include "multigrid/transfer/transfer.hpp"

namespace minioc::detail {

/// Makes the next level's edges from those of `fine`, for a stencil of 5 or 7 points. It suits the
/// transfer, which must keep the mesh's volumes if it is adapted. Collective.
template <class T>
void write_coarse_edges(Subgrid& fine, Transfer& transfer, const Field<T>& edges,
                        const Field<T>& coarse);

}  // namespace minioc::detail
