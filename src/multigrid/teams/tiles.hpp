#pragma once

// A visit from zero with one red-black step each way, in one launch down and one up. The way down
// stores nothing on its level: to smooth again on the way up costs less than to write and read.

#include "multigrid/level.hpp"
#include "multigrid/transfer/transfer.hpp"

namespace minioc::detail {

/// Whether the level is one for tiles. All its ranks give the same answer.
template <class Real>
bool suits_tiles(const Level<Real>& level, const Transfer& transfer);

/// For a pass that Transfer::run_and_gather() will run.
template <class Real>
void add_descent_in_tiles(Pass& pass, const Level<Real>& level, Transfer& transfer,
                          const Field<Real>& coarse_rhs);

template <class Real>
void add_ascent_in_tiles(Pass& pass, const Level<Real>& level, Transfer& transfer,
                         const Field<Real>& coarse_correction);

}  // namespace minioc::detail
