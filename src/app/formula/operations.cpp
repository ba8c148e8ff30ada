#include "app/formula/operations.hpp"

#include <algorithm>
#include <map>
#include <memory>

#include "app/formula/calculator.hpp"

namespace minioc::app {
namespace {

using Operands = std::vector<Column>;
using Loop = void (*)(const Operands&, int, Column);

Rounded negative(Rounded a) { return {-a.value, a.error}; }
Rounded sum_of(Rounded a, Rounded b) { return rounded(a.value + b.value, a.error + b.error); }
Rounded difference_of(Rounded a, Rounded b) { return sum_of(a, negative(b)); }

Rounded product_of(Rounded a, Rounded b) {
  return rounded(a.value * b.value, a.error * std::abs(b.value) + b.error * std::abs(a.value));
}

Rounded quotient_of(Rounded a, Rounded b) {
  const double value = a.value / b.value;
  return rounded(value, (a.error + b.error * std::abs(value)) / std::abs(b.value));
}

Rounded power_of(Rounded a, Rounded b) {
  const double value = std::pow(a.value, b.value);
  double relative = std::abs(b.value / a.value) * a.error + unit_roundoff;
  if (b.error > 0) relative += std::abs(std::log(std::abs(a.value))) * b.error;
  return rounded(value, relative * std::abs(value));
}

/// std::hypot is slow, to guard against squares that leave double's range.
Rounded length_of(Rounded a, Rounded b) {
  const double square = a.value * a.value + b.value * b.value;
  const double value = std::isnormal(square) ? std::sqrt(square) : std::hypot(a.value, b.value);
  return {value, a.error + b.error + 4 * unit_roundoff * value};
}

bool is_whole(Rounded a) { return equal_but_for_rounding(a, {std::round(a.value), 0}); }
Rounded floor_of(Rounded a) { return {is_whole(a) ? std::round(a.value) : std::floor(a.value), 0}; }
Rounded ceiling_of(Rounded a) { return negative(floor_of(negative(a))); }
Rounded nearest_to(Rounded a) { return floor_of(sum_of(a, {0.5, 0})); }

Rounded remainder_of(Rounded a, Rounded b) {
  return difference_of(a, product_of(b, floor_of(quotient_of(a, b))));
}

template <class Relation>
Rounded comparison(Rounded a, Rounded b) {
  const bool holds = equal_but_for_rounding(a, b) ? Relation{}(0, 0) : Relation{}(a.value, b.value);
  return {holds ? 1.0 : 0.0, 0};
}

template <Rounded (*function)(Rounded)>
void unary(const Operands& operands, int count, Column result) {
  const Column a = operands[0];
  for (int n = 0; n < count; ++n) result.set(n, function(a[n]));
}

template <Rounded (*function)(Rounded, Rounded)>
void binary(const Operands& operands, int count, Column result) {
  const Column a = operands[0];
  const Column b = operands[1];
  for (int n = 0; n < count; ++n) result.set(n, settled(function(a[n], b[n])));
}

/// Leaves the errors at zero.
template <class Function>
void plain(const Operands& operands, int count, Column result) {
  std::transform(operands[0].values, operands[0].values + count, operands[1].values, result.values,
                 Function{});
}

struct Power {
  double operator()(double a, double b) const { return std::pow(a, b); }
};

struct Length {
  double operator()(double a, double b) const { return length_of({a}, {b}).value; }
};

void choose(const Operands& operands, int count, Column result) {
  for (int n = 0; n < count; ++n) result.set(n, operands[operands[0].values[n] != 0 ? 1 : 2][n]);
}

/// Null for a function that is left to muParser.
Loop loop_for(const Part& part) {
  static const std::map<std::string, Loop> without_errors{
      {"+", plain<std::plus<>>},    {"-", plain<std::minus<>>}, {"*", plain<std::multiplies<>>},
      {"/", plain<std::divides<>>}, {"pow", plain<Power>},      {"hypot", plain<Length>}};
  static const std::map<std::string, Loop> loops{{"+", binary<sum_of>},
                                                 {"-", binary<difference_of>},
                                                 {"*", binary<product_of>},
                                                 {"/", binary<quotient_of>},
                                                 {"pow", binary<power_of>},
                                                 {"hypot", binary<length_of>},
                                                 {"negate", unary<negative>},
                                                 {"floor", unary<floor_of>},
                                                 {"ceil", unary<ceiling_of>},
                                                 {"rint", unary<nearest_to>},
                                                 {"mod", binary<remainder_of>},
                                                 {"<", binary<comparison<std::less<>>>},
                                                 {"<=", binary<comparison<std::less_equal<>>>},
                                                 {">", binary<comparison<std::greater<>>>},
                                                 {">=", binary<comparison<std::greater_equal<>>>},
                                                 {"==", binary<comparison<std::equal_to<>>>},
                                                 {"!=", binary<comparison<std::not_equal_to<>>>},
                                                 {"&&", plain<std::logical_and<>>},
                                                 {"||", plain<std::logical_or<>>},
                                                 {"?", choose}};
  if (!part.compared && without_errors.count(part.symbol) > 0)
    return without_errors.at(part.symbol);
  return loops.count(part.symbol) > 0 ? loops.at(part.symbol) : nullptr;
}

class Call {
 public:
  explicit Call(const Part& part) : arguments_(part.operands.size()) {
    std::string names;
    for (std::size_t index = 0; index < arguments_.size(); ++index) {
      const std::string name = "a" + std::to_string(index);
      calculator_.parser.DefineVar(name, &arguments_[index].value);
      names += "," + name;
    }
    calculator_.parser.SetExpr(part.symbol + "(" + names.substr(1) + ")");
    if (part.compared) error_ = error_rule(part.symbol);
  }

  void operator()(const Operands& operands, int count, Column result) {
    for (int n = 0; n < count; ++n) {
      std::transform(operands.begin(), operands.end(), arguments_.begin(),
                     [n](const Column& operand) { return operand[n]; });
      const double value = calculator_.parser.Eval();
      result.set(n, error_ ? settled({value, error_(arguments_, value)}) : Rounded{value, 0});
    }
  }

 private:
  std::vector<Rounded> arguments_;
  Calculator calculator_{0, 0};
  ErrorRule error_;
};

}  // namespace

bool compares(const std::string& symbol) {
  return is_one_of(symbol, {"<", "<=", ">", ">=", "==", "!=", "&&", "||", "sign", "floor", "ceil",
                            "rint", "mod"});
}

Operation operation_for(const Part& part) {
  if (const Loop loop = loop_for(part)) return loop;
  return [call = std::make_shared<Call>(part)](const Operands& operands, int count, Column result) {
    (*call)(operands, count, result);
  };
}

}  // namespace minioc::app
