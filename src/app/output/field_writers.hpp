#pragma once

#include "app/input/problem_input.hpp"
#include "app/output/staged_file.hpp"
#include "minioc/solver.hpp"

namespace minioc::app {

// Each rank writes its own nodes at their place in the file, so the layout does not depend on the
// ranks. None of these communicates.

void write_npy(const StagedFile& file, const Solver& solver, Quantity quantity);

/// VTK's XML image data, with raw binary arrays. No text of the input goes into it.
void write_vtk(const StagedFile& file, const Solver& solver, const Parameters& parameters,
               bool bounds_state);

}  // namespace minioc::app
