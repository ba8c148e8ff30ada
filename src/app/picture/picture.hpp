#pragma once

#include <string>

#include "app/input/problem_input.hpp"
#include "app/picture/slices.hpp"

namespace minioc::app {

/// The bytes of a PNG file with a labelled panel for each slice.
std::string draw_png(const Slices& slices, const Parameters& parameters);

}  // namespace minioc::app
