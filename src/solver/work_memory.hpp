#pragma once

#include "minioc/solver.hpp"

namespace minioc::detail {

/// Frees all that only a solve needs, and keeps the solution. A later solve allocates it again.
void release_work_memory(Solver& solver);

}  // namespace minioc::detail
