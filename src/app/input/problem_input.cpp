#include "app/input/problem_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/formula/formula.hpp"
#include "app/input/npy_reader.hpp"
#include "problem/validate.hpp"

namespace minioc::app {
namespace {

FieldInput fixed(const Data& data) {
  return [data](const Parameters&) { return data; };
}

FieldInput read_formula(const Section& section, const std::string& key, const Grid& grid) {
  const std::string text = trimmed(section.find(key)->text);
  try {
    const Formula formula(text);
    if (grid.dimension() == 2 && formula.uses("z")) {
      throw InputError("", "z needs a third entry in grid.cells");
    }
    const std::optional<double> number = formula.number();
    section.record(key, number ? Value(*number) : Value(text));
    return [formula](const Parameters& at) { return formula.data(at.alpha, at.beta); };
  } catch (const InputError& error) {
    if (text.size() > 4 && text.substr(text.size() - 4) == ".npy") {
      section.fail(key, fmt::format("to read a file, write {{file: {}}}", excerpt(text)));
    }
    section.fail(key, fmt::format("in {}: {}", excerpt(text), error.what()));
  }
}

FieldInput read_field(const Section& section, const std::string& key, const Grid& grid,
                      std::vector<std::filesystem::path>& files) {
  const Entry::Kind kind = section.find(key)->kind;
  if (kind == Entry::Kind::scalar) return read_formula(section, key, grid);
  // The solver knows where these two are used, and refuses a NaN there.
  const NotANumber nan =
      key == "target" || key == "boundary" ? NotANumber::allowed : NotANumber::refused;
  if (kind == Entry::Kind::array) {
    return fixed(data_of(section.find(key)->array, grid, {section.dotted(key), "the array"}, nan));
  }
  if (kind != Entry::Kind::map)
    section.fail(key, "expected a number, a formula or {file: data.npy}");
  const Section source = section.section(key);
  files.push_back(section.document().beside(source.text("file")));
  source.record("file", files.back().string());
  return fixed(read_npy(files.back(), grid, section.dotted(key), nan));
}

/// The solver checks the fields of a problem, but takes an exact solution as it comes.
Data finite(const Data& data, const std::string& key) {
  if (data.is_constant()) {
    if (!std::isfinite(data.constant())) throw InputError(key, "must be finite");
    return data;
  }
  return Data::on_host([data, key](const Grid& grid, const Box& block, double* values) {
    data.sampler()(grid, block, values);
    for (std::int64_t n = 0; n < block.count(); ++n) {
      if (std::isfinite(values[n])) continue;
      const std::int64_t row = n / block.extent(0);
      const std::array node{block.begin[0] + static_cast<int>(n % block.extent(0)),
                            block.begin[1] + static_cast<int>(row % block.extent(1)),
                            block.begin[2] + static_cast<int>(row / block.extent(1))};
      throw InputError(key, "is not finite at " + point_text(grid, node));
    }
  });
}

bool is_list(const Section& problem, const std::string& key) {
  return problem.has(key) && problem.find(key)->kind == Entry::Kind::list;
}

/// The library would find a bad value only when the sweep reached it.
std::vector<double> read_parameter(const Section& problem, const std::string& key,
                                   std::optional<double> fallback) {
  std::vector<double> values =
      is_list(problem, key) ? problem.numbers(key) : std::vector{problem.number(key, fallback)};
  if (values.empty()) problem.fail(key, "the list is empty");
  for (const double value : values) {
    if (!std::isfinite(value) || value < 0) {
      problem.fail(key, fmt::format("must be finite and not negative, found {}", value));
    }
  }
  return values;
}

/// Reads the fields of `section`, which go to the part of a problem that `part_of` picks.
template <class Part, class PartOf>
void read_fields(const Section& section, const Names<Data Part::*>& members, const PartOf& part_of,
                 const Grid& grid, ProblemInput& input) {
  for (const auto& [key, member] : members) {
    if (!section.has(key)) {
      section.record(key, (Part{}.*member).constant());
      continue;
    }
    input.settings.emplace_back(
        [part_of, member = member, field = read_field(section, key, grid, input.files)](
            const Parameters& at, Problem& problem) { part_of(problem).*member = field(at); });
  }
}

/// Of a wall that is given by a word, or left out.
bool is_fixed(const Section& walls, const std::string& key) {
  const Entry* entry = walls.find(key);
  if (entry == nullptr) walls.record(key, "fixed");
  if (entry == nullptr || walls.is_word(key, "fixed")) return true;
  if (walls.is_word(key, "insulated")) return false;
  std::string cause = "expected fixed, insulated or a map with flux, transfer or ambient";
  const std::string& text = entry->text;
  if (!text.empty()) cause += ", found " + excerpt(text);
  if (std::any_of(text.begin(), text.end(), is_digit)) {
    cause += "; to hold the wall there, write fixed and give the value as problem.boundary";
  } else if (const auto word = nearest(text, {"fixed", "insulated"})) {
    cause += fmt::format("; did you mean '{}'?", *word);
  }
  walls.fail(key, cause);
}

/// `wall_of` picks the wall of a problem that `key` sets.
template <class WallOf>
void read_wall(const Section& walls, const std::string& key, const WallOf& wall_of,
               const Grid& grid, ProblemInput& input) {
  const bool has_fields = walls.has(key) && walls.find(key)->kind == Entry::Kind::map;
  if (has_fields && walls.find(key)->children.empty()) {
    walls.fail(key, "the map is empty; write insulated, or give flux, transfer or ambient");
  }
  const bool fixed = !has_fields && is_fixed(walls, key);
  input.settings.emplace_back([wall_of, fixed](const Parameters& /*at*/, Problem& problem) {
    wall_of(problem).fixed = fixed;
  });
  if (!has_fields) return;
  read_fields<Wall>(
      walls.section(key),
      {{"flux", &Wall::flux}, {"transfer", &Wall::transfer}, {"ambient", &Wall::ambient}}, wall_of,
      grid, input);
}

void read_walls(const Section& problem, const Grid& grid, ProblemInput& input) {
  if (problem.has("walls") && problem.find("walls")->kind == Entry::Kind::scalar) {
    problem.fail("walls", "name the walls that this is for, as in {all: insulated, x_low: fixed}");
  }
  const Section walls = problem.section("walls");
  read_wall(walls, "all", [](Problem& whole) -> Wall& { return whole.walls.all; }, grid, input);
  const Names<std::optional<Wall> Walls::*> faces{
      {"x_low", &Walls::x_low},   {"x_high", &Walls::x_high}, {"y_low", &Walls::y_low},
      {"y_high", &Walls::y_high}, {"z_low", &Walls::z_low},   {"z_high", &Walls::z_high}};
  for (const auto& [key, face] : faces) {
    const auto wall_of = [face = face](Problem& whole) -> Wall& {
      std::optional<Wall>& wall = whole.walls.*face;
      return wall ? *wall : wall.emplace();
    };
    if (walls.has(key)) read_wall(walls, key, wall_of, grid, input);
  }
}

}  // namespace

Problem ProblemInput::problem(const Parameters& chosen) const {
  Problem result;
  result.alpha = chosen.alpha;
  result.beta = chosen.beta;
  for (const auto& set : settings) set(chosen, result);
  return result;
}

ProblemInput read_problem(const Section& root, const Grid& grid) {
  const Names<Data Problem::*> members{{"target", &Problem::target},
                                       {"source", &Problem::source},
                                       {"lower", &Problem::lower},
                                       {"upper", &Problem::upper},
                                       {"boundary", &Problem::boundary},
                                       {"diffusion", &Problem::diffusion},
                                       {"weight", &Problem::weight},
                                       {"state_lower", &Problem::state_lower},
                                       {"state_upper", &Problem::state_upper}};
  const Section problem = root.section("problem");

  ProblemInput input;
  input.is_sweep = is_list(problem, "alpha") || is_list(problem, "beta");
  const std::vector<double> alphas = read_parameter(problem, "alpha", std::nullopt);
  const std::vector<double> betas = read_parameter(problem, "beta", 0.0);
  if (alphas.size() * betas.size() > max_sweep_solves) {
    problem.fail(alphas.size() > betas.size() ? "alpha" : "beta",
                 fmt::format("a sweep has at most {} solves", max_sweep_solves));
  }
  for (const double alpha : alphas) {
    for (const double beta : betas) input.parameters.push_back({alpha, beta});
  }

  read_fields(problem, members, [](Problem& whole) -> Problem& { return whole; }, grid, input);
  read_fields<Reaction>(
      problem.section("reaction"),
      {{"linear", &Reaction::linear},
       {"quadratic", &Reaction::quadratic},
       {"cubic", &Reaction::cubic},
       {"quartic", &Reaction::quartic},
       {"exponential", &Reaction::exponential}},
      [](Problem& whole) -> Reaction& { return whole.reaction; }, grid, input);
  read_walls(problem, grid, input);
  input.bounds_state =
      (problem.has("state_lower") || problem.has("state_upper")) &&
      std::any_of(input.parameters.begin(), input.parameters.end(), [&](const Parameters& at) {
        return detail::has_state_bounds(input.problem(at));
      });

  const Section exact = problem.section("exact");
  problem.record("exact", Value::map({}));
  for (const auto& [key, quantity] : Names<Quantity>{{"state", Quantity::state},
                                                     {"adjoint", Quantity::adjoint},
                                                     {"control", Quantity::control}}) {
    if (exact.has(key) && !exact.is_unset(key)) {
      const auto checked = [field = read_field(exact, key, grid, input.files),
                            name = exact.dotted(key)](const Parameters& at) {
        return finite(field(at), name);
      };
      input.exact.push_back({key, quantity, checked});
    }
  }
  return input;
}

}  // namespace minioc::app
