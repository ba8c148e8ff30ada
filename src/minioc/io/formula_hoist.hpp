#pragma once

#include <string>
#include <vector>

#include "minioc/io/formula_tokens.hpp"

namespace minioc::io {

/// A part of a formula that needs one coordinate at most, so that it can be tabulated.
struct Factor {
  std::string name;
  std::string expression;
  int axis = 0;  ///< `no_axis` for a constant.
};
constexpr int no_axis = 3;

/// `expression` combines the factors by name.
struct Factored {
  std::string expression;
  std::vector<Factor> factors;
};

/// Finds the largest factors of a valid formula. It moves no operation, so no value changes.
Factored hoist(const std::vector<Token>& tokens);

}  // namespace minioc::io
