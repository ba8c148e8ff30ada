#pragma once

#include "fourier/level_shape.hpp"
#include "minioc/options.hpp"

namespace minioc {

/// The damping of `options.smoother` on a level, under `options.damping`.
///
/// `optimal` follows the paper's arguments, and so gives its values on its grids: 1 for
/// red-black, the true optimum for CJR, and for BSR and IBSR the best value for a large alpha.
/// `tuned` minimises the smoothing factor at the level's own coupling.
double damping(const Options& options, const LevelShape& shape);

/// For a red-black cycle with one step each way, of the first red half-step. In one cycle after
/// another, an error that Jacobi multiplies by z^(1/2) is then multiplied by z (1 - omega + omega
/// z) for z^2, and this is the omega that damps the high frequencies best.
double red_over_relaxation(const LevelShape& shape);

/// The paper's omega_q: the best damping of Jacobi on L alone. The best for CJR is the larger of
/// this and (2 + gamma^2) / (4 + gamma^2), where gamma is the coupling over diag L.
double jacobi_damping_floor(const LevelShape& shape);

}  // namespace minioc
