#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "app/input/problem_input.hpp"
#include "app/text/value.hpp"
#include "minioc/result.hpp"

namespace minioc::app {

/// One solve of a run.
struct Solved {
  Parameters parameters;
  Result result;
  std::vector<std::pair<std::string, double>> errors;  ///< Against the exact fields.
};

/// What `minioc solve` found and did.
struct SolveRecord {
  std::vector<Solved> solves;
  std::optional<double> vanishing_beta;  ///< Sweeps have it.
  std::vector<std::string> written;
  double setup_seconds = 0;
  double solve_seconds = 0;
  double output_seconds = 0;
  bool is_sweep = false;
  bool bounds_state = false;

  /// The solve that gives the run its status: the first that fell short, or else the last.
  const Solved& decisive() const;
  /// Empty on success.
  std::string message() const;
  /// The first that a solve gave.
  std::string warning() const;

 private:
  std::string said_of(const Solved& solved, const std::string& text) const;
};

void add_to_report(const SolveRecord& record, Value& report);
std::string summary(const SolveRecord& record);

}  // namespace minioc::app
