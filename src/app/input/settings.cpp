#include "app/input/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace minioc::app {
namespace {

const Names<Smoother> smoothers{{"red-black", Smoother::red_black},
                                {"cjr", Smoother::cjr},
                                {"bsr", Smoother::bsr},
                                {"ibsr", Smoother::ibsr}};
const Names<Damping::Rule> damping_rules{{"auto", Damping::Rule::automatic},
                                         {"optimal", Damping::Rule::optimal},
                                         {"tuned", Damping::Rule::tuned}};
const Names<SchurSolver> schur_solvers{{"cg", SchurSolver::cg},
                                       {"chebyshev", SchurSolver::chebyshev}};
const Names<std::optional<Cycle>> cycles{
    {"auto", std::nullopt}, {"V", Cycle::V}, {"W", Cycle::W}, {"F", Cycle::F}};
const Names<Krylov> krylovs{
    {"auto", Krylov::automatic}, {"none", Krylov::none}, {"gmres", Krylov::gmres}};
const Names<Start> starts{
    {"nested", Start::nested}, {"unconstrained", Start::unconstrained}, {"zero", Start::zero}};
const Names<LineSearch> line_searches{{"dual", LineSearch::dual},
                                      {"backtracking", LineSearch::backtracking}};
const Names<std::optional<Precision>> precisions{
    {"auto", std::nullopt}, {"single", Precision::single}, {"double", Precision::full}};
const Names<std::optional<Traversal>> traversals{{"auto", std::nullopt},
                                                 {"fused", Traversal::fused},
                                                 {"flat", Traversal::flat},
                                                 {"teams", Traversal::teams}};
const Names<Status> statuses{{"converged", Status::converged},  {"round-off", Status::round_off},
                             {"stalled", Status::stalled},      {"diverged", Status::diverged},
                             {"limit", Status::limit},          {"infeasible", Status::infeasible},
                             {"acceptable", Status::acceptable}};

template <class Number>
void assign_axes(const Section& section, const std::string& key, const std::vector<Number>& values,
                 int dimension, std::array<Number, 3>& axes) {
  if (values.size() != static_cast<std::size_t>(dimension)) {
    section.fail(key, fmt::format("expected {} entries, like grid.cells, found {}", dimension,
                                  values.size()));
  }
  std::copy(values.begin(), values.end(), axes.begin());
}

/// For a key that takes a number or one of `words`, once the words are ruled out.
double number_instead_of(const Section& section, const std::string& key, const Words& words) {
  const std::string& text = section.find(key)->text;
  if (!text.empty() && std::none_of(text.begin(), text.end(), is_digit)) {
    section.fail(key, fmt::format("{} is neither a number nor a known word; {}", excerpt(text),
                                  suggestion(text, words)));
  }
  return section.number(key);
}

Damping read_damping(const Section& solver) {
  if (solver.has("damping") && !solver.is_word("damping", "auto") &&
      !solver.is_word("damping", "optimal") && !solver.is_word("damping", "tuned")) {
    return {Damping::Rule::fixed,
            number_instead_of(solver, "damping", {"auto", "optimal", "tuned"})};
  }
  return {solver.choice("damping", Damping{}.rule, damping_rules)};
}

void read_tolerance(const Section& solver, Options& options) {
  options.to_discretization = solver.is_word("tolerance", "discretization") ||
                              solver.is_word("tolerance", "discretisation");
  if (options.to_discretization) {
    solver.record("tolerance", "discretization");
  } else {
    options.tolerance = solver.has("tolerance")
                            ? number_instead_of(solver, "tolerance", {"discretization"})
                            : solver.number("tolerance", options.tolerance);
  }
}

}  // namespace

Grid read_grid(const Section& root) {
  const Section section = root.section("grid");
  const std::vector<int> cells = section.integers("cells", 2);
  if (cells.size() != 2 && cells.size() != 3) {
    section.fail("cells", fmt::format("expected [x, y] or [x, y, z], found {} {}", cells.size(),
                                      cells.size() == 1 ? "entry" : "entries"));
  }
  Grid grid;
  std::copy(cells.begin(), cells.end(), grid.cells.begin());
  for (const auto& [key, member] : {std::pair{"size", &Grid::size}, {"origin", &Grid::origin}}) {
    if (section.has(key)) {
      assign_axes(section, key, section.numbers(key), grid.dimension(), grid.*member);
    } else {
      section.record(key, per_axis(grid, grid.*member));
    }
  }
  if (section.has("ranks") && !section.is_word("ranks", "auto")) {
    grid.ranks = {1, 1, 1};
    assign_axes(section, "ranks", section.integers("ranks", 1), grid.dimension(), grid.ranks);
  } else {
    section.record("ranks", "auto");
  }
  return grid;
}

Options read_options(const Section& root) {
  const Section solver = root.section("solver");
  const auto count = [&](const char* key, int& setting) {
    setting = static_cast<int>(solver.integer(key, setting));
  };
  const auto choose = [&](const char* key, auto& setting, const auto& names) {
    setting = solver.choice(key, setting, names);
  };
  Options options;
  choose("smoother", options.smoother, smoothers);
  options.damping = read_damping(solver);
  count("schur_steps", options.schur_steps);
  choose("schur_solver", options.schur_solver, schur_solvers);
  count("coarsening", options.coarsening);
  choose("cycle", options.cycle, cycles);
  count("pre", options.pre);
  count("post", options.post);
  choose("krylov", options.krylov, krylovs);
  choose("start", options.start, starts);
  choose("line_search", options.line_search, line_searches);
  read_tolerance(solver, options);
  options.linear_tolerance = solver.number("linear_tolerance", options.linear_tolerance);
  count("max_steps", options.max_steps);
  choose("precision", options.precision, precisions);
  choose("traversal", options.traversal, traversals);
  options.device_buffers = solver.flag("device_buffers", options.device_buffers);
  return options;
}

RateProtocol read_rate(const Section& root) {
  const Section rate = root.section("rate");
  RateProtocol protocol;
  protocol.seed = rate.integer("seed", protocol.seed, 0, std::numeric_limits<std::int64_t>::max());
  protocol.drop = rate.number("drop", protocol.drop);
  if (protocol.drop <= 0 || protocol.drop >= 1) rate.fail("drop", "must lie between 0 and 1");
  protocol.max_cycles = static_cast<int>(rate.integer("max_cycles", protocol.max_cycles, 1));
  return protocol;
}

std::string name_of(Status status) { return name_of(status, statuses); }
std::string name_of(Smoother smoother) { return name_of(smoother, smoothers); }
std::string name_of(std::optional<Cycle> cycle) { return name_of(cycle, cycles); }
std::string name_of(std::optional<Precision> precision) { return name_of(precision, precisions); }
std::string name_of(std::optional<Traversal> traversal) { return name_of(traversal, traversals); }

}  // namespace minioc::app
