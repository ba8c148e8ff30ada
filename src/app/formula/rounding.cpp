#include "app/formula/rounding.hpp"

#include <algorithm>
#include <map>

namespace minioc::app {
namespace {

using Arguments = std::vector<Rounded>;

/// A bound on the size of the derivative at `a`, where the function is `f`.
using Slope = double (*)(double a, double f);

Slope slope_of(const std::string& function) {
  const Slope one = [](double, double) { return 1.0; };
  const Slope inverse = [](double a, double) { return 1 / a; };
  const Slope arc = [](double a, double) { return 1 / std::sqrt(std::abs(1 - a * a)); };
  const Slope growing = [](double, double f) { return 1 + std::abs(f); };
  const Slope flattening = [](double a, double) { return 1 / (1 + a * a); };
  static const std::map<std::string, Slope> slopes{
      {"sin", one},
      {"cos", one},
      {"tan", [](double, double f) { return 1 + f * f; }},
      {"asin", arc},
      {"acos", arc},
      {"atan", flattening},
      {"sinh", growing},
      {"cosh", growing},
      {"tanh", [](double, double f) { return 1 - f * f; }},
      {"asinh", [](double a, double) { return 1 / std::hypot(1, a); }},
      {"acosh", arc},
      {"atanh", [](double a, double) { return 1 / (1 - a * a); }},
      {"exp", [](double, double f) { return f; }},
      {"log", inverse},
      {"ln", inverse},
      {"log2", [](double a, double) { return 1 / (a * std::log(2.0)); }},
      {"log10", inverse},
      {"sqrt", [](double, double f) { return 0.5 / f; }},
      {"erf", [](double a, double) { return 1.2 / (1 + a * a); }}};
  return slopes.at(function);
}

/// A mathematical library may miss by two units in the last place.
double library_error(double value) { return 4 * unit_roundoff * std::abs(value); }

/// For a function that returns one of its arguments, or its size.
double error_of_chosen(const Arguments& arguments, double value) {
  double error = 0;
  for (const Rounded& argument : arguments) {
    if (std::abs(argument.value) == std::abs(value)) error = std::max(error, argument.error);
  }
  return error;
}

double error_of_sum(const Arguments& arguments, double /*value*/) {
  Rounded sum;
  for (const Rounded& term : arguments)
    sum = rounded(sum.value + term.value, sum.error + term.error);
  return sum.error;
}

double error_of_mean(const Arguments& arguments, double value) {
  const auto count = static_cast<double>(arguments.size());
  return rounded(value, error_of_sum(arguments, value) / count).error;
}

double error_of_angle(const Arguments& sides, double value) {
  const double radius = std::hypot(sides[0].value, sides[1].value);
  const double across = std::abs(sides[1].value / radius) * sides[0].error +
                        std::abs(sides[0].value / radius) * sides[1].error;
  return across / radius + library_error(value);
}

}  // namespace

Rounded rounded_constant(double value) {
  const bool is_exact = value == std::floor(value) && std::abs(value) <= 0x1p53;
  return settled(is_exact ? Rounded{value, 0} : rounded(value, 0));
}

Rounded rounded_coordinate(double value, double origin) {
  const double offset_error = 3 * unit_roundoff * std::abs(value - origin);
  if (origin == 0) return {value, offset_error};
  return settled(rounded(value, offset_error + rounded_constant(origin).error));
}

ErrorRule error_rule(const std::string& function) {
  if (function == "abs" || function == "min" || function == "max") return error_of_chosen;
  if (function == "sum") return error_of_sum;
  if (function == "avg") return error_of_mean;
  if (function == "atan2") return error_of_angle;
  if (function == "sign") return [](const Arguments&, double) { return 0.0; };
  return [slope = slope_of(function)](const Arguments& arguments, double value) {
    return slope(arguments[0].value, value) * arguments[0].error + library_error(value);
  };
}

}  // namespace minioc::app
