#pragma once

// The run rules of docs/benchmark.md.

#include <string>
#include <vector>

#include "app/input/section.hpp"
#include "benchmark/benchmark.hpp"

namespace minioc::app {

constexpr double eligible_seconds = 60;
constexpr int eligible_solves = 10;
constexpr double eligible_memory_share = 0.1;

const Names<benchmark::Check>& check_names();

/// Why a run is not valid, and why it is not eligible. No reason means that it is.
struct Reasons {
  std::vector<std::string> invalid;
  std::vector<std::string> ineligible;
};

/// `input` is the resolved input.
Reasons judge(const benchmark::Outcome& outcome, const Value& input);

}  // namespace minioc::app
