#pragma once

#include "minioc/communicator.hpp"
#include "minioc/options.hpp"
#include "minioc/problem.hpp"
#include "runtime/available_memory.hpp"

namespace minioc::detail {

/// The bytes of fields that a solver allocates on `rank`, for a resolved grid and options.
/// Whether the diffusion is `rough` shows only once it is sampled.
double bytes_needed(const Grid& grid, const Problem& problem, const Options& options, int rank,
                    bool rough = false);
/// What the vectors of one step of GMRES add to that.
double bytes_of_krylov_step(const Grid& grid, const Options& options, int rank);

/// At most what a cycle in single precision takes more in double.
double bytes_to_go_double(const Grid& grid, const Options& options, int rank,
                          bool diffusion_varies);

/// Throws ResourceError, with the size needed, unless both fit on every host and GPU. Further steps
/// are weighed when they come. Collective.
void require_memory(const Grid& grid, const Problem& problem, const Options& options,
                    const Communicator& communicator, const MemoryGauge& gauge, bool rough = false);

}  // namespace minioc::detail
