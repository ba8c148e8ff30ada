#pragma once

// The work that each version of the benchmark times. Its own checks judge the answer, untimed.

#include <memory>

#include "solver/nesting/attempt.hpp"

namespace minioc::benchmark {

/// Holds only the joint residual to the tolerance. That can hide a wrong answer, but not on the
/// benchmark's problem.
std::unique_ptr<detail::Rules> rules_of_version_1(double tolerance);

/// A fixed number of one-cycle Newton steps on each grid but the smallest.
std::unique_ptr<detail::Rules> rules_of_version_2(const Grid& finest);

}  // namespace minioc::benchmark
