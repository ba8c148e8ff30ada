#pragma once

#include <string>

#include "app/commands/run.hpp"
#include "app/input/problem_input.hpp"
#include "app/output/outputs.hpp"
#include "minioc/analysis/rate.hpp"
#include "minioc/solver.hpp"

namespace minioc::app {

/// The input of solve, rate and analyze. Each checks all of it, so one file serves the three.
struct Setup {
  Grid grid;
  ProblemInput problem;
  Options options;
  OutputInput output;
  RateProtocol rate;
};

/// Collective.
Setup read_setup(const Run& run);

/// The one problem of an input that must not be a sweep, without its bounds and beta.
Problem single_linear_problem(const Setup& setup);

/// Reports what the solver chose. Choices that suit only this machine stay out of `input`, and so
/// does the precision: the solver may change one that it chose, but not one that it is given.
void record_choices(Run& run, const Solver& solver);

/// Such as "256 x 256".
std::string cells_text(const std::array<int, 3>& cells);
/// Such as "red-black W(1,1), coarsening by 2".
std::string method_text(const Options& options);
/// Such as "1 cycle" or "2 cycles".
std::string count_text(long count, const std::string& noun);

}  // namespace minioc::app
