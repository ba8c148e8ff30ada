#include "minioc/io/formula_hoist.hpp"

#include <algorithm>
#include <optional>

namespace minioc::io {
namespace {

using Kind = Token::Kind;
using Position = std::vector<Token>::const_iterator;

/// The one axis that the tokens depend on, or nothing if there are several.
std::optional<int> sole_axis(Position first, Position last) {
  int axis = no_axis;
  for (; first != last; ++first) {
    if (first->text != "x" && first->text != "y" && first->text != "z") continue;
    if (axis != no_axis && axis != first->text[0] - 'x') return std::nullopt;
    axis = first->text[0] - 'x';
  }
  return axis;
}

/// The operators outside all brackets that are applied last.
std::vector<Position> outermost_operators(Position first, Position last) {
  std::vector<Position> found;
  for (int depth = 0; first != last; ++first) {
    depth += (first->kind == Kind::open ? 1 : 0) - (first->kind == Kind::close ? 1 : 0);
    if (depth > 0 || first->kind > Kind::power) continue;
    if (!found.empty() && first->kind < found[0]->kind) found.clear();
    if (found.empty() || first->kind == found[0]->kind) found.push_back(first);
  }
  return found;
}

std::string factor_name(const std::string& expression, int axis, std::vector<Factor>& factors) {
  for (const Factor& factor : factors) {
    if (factor.expression == expression) return factor.name;
  }
  factors.push_back({"f" + std::to_string(factors.size()), expression, axis});
  return factors.back().name;
}

std::string rewrite(Position first, Position last, std::vector<Factor>& factors) {
  if (first == last) return {};  // what stands before a sign
  if (const auto axis = sole_axis(first, last)) {
    return factor_name(join({first, last}), *axis, factors);
  }
  std::vector<Position> operators = outermost_operators(first, last);
  if (operators.empty()) {  // a call or a group
    const auto inside = first + (first->kind == Kind::open ? 1 : 2);
    return join({first, inside}) + rewrite(inside, last - 1, factors) + ")";
  }
  // Most operators group from the left, so the operands that lead a chain can form one factor.
  if (operators[0]->kind != Kind::separator && operators[0]->kind != Kind::power) {
    const auto mixed = std::partition_point(operators.begin() + 1, operators.end(),
                                            [&](Position end) { return sole_axis(first, end); });
    operators.erase(operators.begin(), mixed - 1);
  }
  std::string text;
  for (const auto position : operators) {
    text += rewrite(first, position, factors) + position->text;
    first = position + 1;
  }
  return text + rewrite(first, last, factors);
}

}  // namespace

Factored hoist(const std::vector<Token>& tokens) {
  Factored result;
  result.expression = rewrite(tokens.begin(), tokens.end(), result.factors);
  return result;
}

}  // namespace minioc::io
