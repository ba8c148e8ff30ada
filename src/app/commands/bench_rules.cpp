#include "app/commands/bench_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "app/commands/setup.hpp"
#include "app/input/settings.hpp"
#include "benchmark/sizing.hpp"

namespace minioc::app {
namespace {

using benchmark::Check;

/// The problem of a version, with a target and a source that make `state` and `adjoint` optimal.
struct Formulas {
  Value diffusion = 1.0;
  std::string state, adjoint, target, source;
};

Formulas formulas_of(int version, int dimension) {
  const bool has_z = dimension == 3;
  const std::string along_z = has_z ? "*sin(pi*z)" : "";
  Formulas problem;
  problem.state = "sin(pi*x)*sin(2*pi*y)" + along_z + "/4";
  problem.adjoint = "sin(2*pi*x)*exp(x)*sin(pi*y)" + along_z + "/250";
  const int curvature = dimension + 3;
  std::string diffused_state = fmt::format("{}*pi^2*{}", curvature, problem.state);
  std::string diffused_adjoint = fmt::format(
      "(({}*pi^2 - 1)*sin(2*pi*x) - 4*pi*cos(2*pi*x))*exp(x)*sin(pi*y){}/250", curvature, along_z);
  if (version > 1) {
    const std::string across = has_z ? "(y + z)" : "y";
    const std::string kappa = "1 + sin(3*x)/2*" + across;
    problem.diffusion = kappa;
    // The product rule: kappa times the above, less its gradient times that of the field.
    diffused_state = fmt::format(
        "{}*({}) - 3*pi/8*cos(3*x)*cos(pi*x)*{}*sin(2*pi*y){} - pi/8*sin(3*x)*sin(pi*x)*{}",
        diffused_state, kappa, across, along_z,
        has_z ? "(2*cos(2*pi*y)*sin(pi*z) + sin(2*pi*y)*cos(pi*z))" : "2*cos(2*pi*y)");
    diffused_adjoint = fmt::format(
        "{}*({}) - 3/500*cos(3*x)*(sin(2*pi*x) + 2*pi*cos(2*pi*x))*exp(x)*{}*sin(pi*y){} "
        "- pi/500*sin(3*x)*sin(2*pi*x)*exp(x)*{}",
        diffused_adjoint, kappa, across, along_z,
        has_z ? "(cos(pi*y)*sin(pi*z) + sin(pi*y)*cos(pi*z))" : "cos(pi*y)");
  }
  problem.target = problem.state + " + " + diffused_adjoint;
  problem.source =
      fmt::format("{0} - min(30, max(0, {1} - beta)/alpha) - max(-30, min(0, {1} + beta)/alpha)",
                  diffused_state, problem.adjoint);
  return problem;
}

/// What a version's bench2d.yaml and bench3d.yaml fix. It is kept here too, so that an edited copy
/// of those files cannot pass for them.
Value fixed_settings(int version, int dimension) {
  const auto [diffusion, state, adjoint, target, source] = formulas_of(version, dimension);
  Value fixed = Value::map({{"problem.alpha", 1e-4},
                            {"problem.beta", 1e-3},
                            {"problem.lower", -30.0},
                            {"problem.upper", 30.0},
                            {"problem.boundary", 0.0},
                            {"problem.diffusion", diffusion},
                            {"problem.weight", 1.0},
                            {"problem.target", target},
                            {"problem.source", source},
                            {"problem.exact.state", state},
                            {"problem.exact.adjoint", adjoint},
                            {"solver.smoother", "red-black"},
                            {"solver.damping", version == 1 ? "optimal" : "auto"},
                            {"solver.coarsening", 2},
                            {"solver.cycle", "F"},
                            {"solver.pre", 1},
                            {"solver.post", 1},
                            {"solver.krylov", "auto"},
                            {"solver.start", "nested"},
                            {"solver.line_search", "dual"},
                            {"solver.tolerance", benchmark::tolerance},
                            {"solver.linear_tolerance", 0.2}});
  if (version > 1) fixed["solver.precision"] = "single";
  return fixed;
}

Words changed_settings(Value input, int version, int dimension) {
  Words changed;
  const Value fixed = fixed_settings(version, dimension);
  for (const auto& [key, expected] : fixed.members()) {
    Value* given = &input;
    for (const std::string& part : split(key, '.')) given = &(*given)[part];
    if (given->scalar() != expected.scalar()) changed.push_back(key);
  }
  return changed;
}

const char* failure_of(Check check, int version) {
  switch (check) {
    case Check::residual:
      return version == 1 ? "the recomputed residual is"
                          : "the recomputed residual differs from the solver's by";
    case Check::stencil:
      return "the stencil differs from the assembled matrix by";
    case Check::order:
      return "the order of convergence to problem.exact differs from 2 by";
    case Check::optimality:
      return "the control breaks the optimality conditions by";
    case Check::accuracy:
      return "the error, as a multiple of the discretisation error, is";
    case Check::repeats:
      break;
  }
  return "the objectives of repeated solves differ by";
}

Words why_invalid(const benchmark::Outcome& outcome) {
  Words reasons;
  for (const benchmark::Size& size : outcome.sizes) {
    if (size.result.succeeded()) continue;
    reasons.push_back(fmt::format("the solve on {} cells ended as {}: {}",
                                  cells_text(size.grid.cells), name_of(size.result.status),
                                  size.result.message));
  }
  for (const benchmark::Finding& finding : outcome.findings) {
    if (finding.passed()) continue;
    reasons.push_back(fmt::format(
        "check {}: {} {:.3g}, above the limit of {:.3g}", name_of(finding.check, check_names()),
        failure_of(finding.check, outcome.version), finding.value, finding.limit));
  }
  return reasons;
}

}  // namespace

const Names<Check>& check_names() {
  static const Names<Check> names{{"residual", Check::residual}, {"stencil", Check::stencil},
                                  {"order", Check::order},       {"optimality", Check::optimality},
                                  {"repeats", Check::repeats},   {"accuracy", Check::accuracy}};
  return names;
}

Reasons judge(const benchmark::Outcome& outcome, const Value& input) {
  Reasons reasons{why_invalid(outcome), {}};
  const auto require = [&](bool holds, std::string otherwise) {
    if (!holds) reasons.ineligible.push_back(std::move(otherwise));
  };
  require(reasons.invalid.empty(), "the run is not valid");

  const Grid& grid = outcome.sizes.front().grid;
  const Words changed = changed_settings(input, outcome.version, grid.dimension());
  require(changed.empty(),
          fmt::format("settings differ from version {} of inputs/bench{}d.yaml: {}",
                      outcome.version, grid.dimension(), fmt::join(changed, ", ")));
  require(grid.cells == benchmark::with_cells(grid, grid.cells[0]).cells &&
              grid.size == Grid{}.size && grid.origin == Grid{}.origin,
          "the grid must be the unit box at the origin, with the same cells along each axis");

  const auto long_enough = [](const benchmark::Size& size) {
    return size.timing.total >= eligible_seconds && size.timing.solves >= eligible_solves;
  };
  require(std::all_of(outcome.sizes.begin(), outcome.sizes.end(), long_enough),
          fmt::format("too short: each size needs {0} s and {1} solves; set bench.seconds={0}",
                      eligible_seconds, eligible_solves));
  require(outcome.footprint.share >= eligible_memory_share,
          fmt::format("too small: the fields take {:.2g}% of the memory and need {:g}%; "
                      "set bench.memory_share=0.25",
                      100 * outcome.footprint.share, 100 * eligible_memory_share));
  return reasons;
}

}  // namespace minioc::app
