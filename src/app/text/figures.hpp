#pragma once

#include "app/text/value.hpp"
#include "minioc/result.hpp"

namespace minioc::app {

// A report and Python's Result give a solve's figures the same names.

/// Adds the objective, the residuals and the shares of nodes at a bound to `map`.
void add_figures(const Result& result, Value& map);
/// Adds the counts of steps and cycles.
void add_work(const Result& result, Value& map);

}  // namespace minioc::app
