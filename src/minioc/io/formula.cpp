#include "minioc/io/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <mutex>
#include <utility>

#include "minioc/error.hpp"
#include "minioc/io/formula_hoist.hpp"

namespace minioc::io {
namespace {

/// muParser with our names, evaluated at `point`.
class Calculator {
 public:
  Calculator(double alpha, double beta) {
    // The optimiser reorders arithmetic, and folds `0.5 && 1` to 0.
    parser.EnableOptimizer(false);
    parser.ClearConst();  // Its own pi has 13 digits.
    parser.DefineConst("pi", 3.14159265358979323846);
    parser.DefineConst("inf", std::numeric_limits<double>::infinity());
    parser.DefineConst("alpha", alpha);
    parser.DefineConst("beta", beta);
    for (int axis = 0; axis < 3; ++axis) parser.DefineVar({"xyz"[axis]}, &point.at(axis));
    // These are missing from muParser, or lose digits there.
    define("floor", std::floor);
    define("ceil", std::ceil);
    define("erf", std::erf);
    define("log2", std::log2);
    define("asinh", std::asinh);
    define("acosh", std::acosh);
    define("atanh", std::atanh);
    parser.DefineFun<mu::fun_type2>("pow", std::pow);
    parser.DefineFun<mu::fun_type2>("hypot", std::hypot);
    parser.DefineFun<mu::fun_type2>("mod",
                                    [](double a, double b) { return a - b * std::floor(a / b); });
  }
  Calculator(const Calculator&) = delete;  // The parser points into this object.
  Calculator& operator=(const Calculator&) = delete;

  mu::Parser parser;
  std::array<double, 3> point{};

 private:
  void define(const char* name, mu::fun_type1 function) { parser.DefineFun(name, function); }
};

const Words& known_names() {
  static const Words names = [] {
    const Calculator calculator(0, 0);
    Words words;
    for (const auto& variable : calculator.parser.GetVar()) words.push_back(variable.first);
    for (const auto& constant : calculator.parser.GetConst()) words.push_back(constant.first);
    for (const auto& function : calculator.parser.GetFunDef()) words.push_back(function.first);
    return words;
  }();
  return names;
}

/// Samples a formula on one grid, for one thread at a time. The factors are tabulated along their
/// axes, so that a node costs only the arithmetic that combines them.
class Evaluator {
 public:
  Evaluator(const Factored& formula, const Grid& grid, double alpha, double beta)
      : grid_(grid), calculator_(alpha, beta), slots_(formula.factors.size()) {
    mu::Parser& parser = calculator_.parser;
    for (std::size_t index = 0; index < slots_.size(); ++index) {
      const Factor& factor = formula.factors[index];
      parser.SetExpr(factor.expression);
      if (factor.axis == no_axis) {
        slots_[index] = parser.Eval();
      } else {
        tables_.at(factor.axis).push_back({&slots_[index], tabulate(factor.axis)});
      }
      parser.DefineVar(factor.name, &slots_[index]);
    }
    parser.SetExpr(formula.expression);
  }

  bool fits(const Grid& grid) const { return grid.cells == grid_.cells && grid.size == grid_.size; }

  void sample(const Box& block, double* values) {
    for (int k = block.begin[2]; k < block.end[2]; ++k) {
      move_to(2, k);
      for (int j = block.begin[1]; j < block.end[1]; ++j) {
        move_to(1, j);
        for (int i = block.begin[0]; i < block.end[0]; ++i) {
          move_to(0, i);
          *values++ = calculator_.parser.Eval();
        }
      }
    }
  }

 private:
  struct Table {
    double* slot;
    std::vector<double> values;
  };

  std::vector<double> tabulate(int axis) {
    std::vector<double> values(grid_.cells.at(axis) + 1);
    for (int index = 0; index <= grid_.cells.at(axis); ++index) {
      calculator_.point.at(axis) = grid_.coordinate(axis, index);
      values[index] = calculator_.parser.Eval();
    }
    return values;
  }

  void move_to(int axis, int index) {
    for (const Table& table : tables_[axis]) *table.slot = table.values[index];
  }

  Grid grid_;
  Calculator calculator_;
  std::vector<double> slots_;  // The present value of each factor.
  std::array<std::vector<Table>, 3> tables_;
};

/// Lends each calling thread an evaluator of its own, and keeps it for the next block.
class EvaluatorPool {
 public:
  EvaluatorPool(Factored formula, double alpha, double beta)
      : formula_(std::move(formula)), alpha_(alpha), beta_(beta) {}

  void sample(const Grid& grid, const Box& block, double* values) {
    std::unique_ptr<Evaluator> evaluator = borrow(grid);
    evaluator->sample(block, values);
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(evaluator));
  }

 private:
  std::unique_ptr<Evaluator> borrow(const Grid& grid) {
    const std::lock_guard lock(mutex_);
    while (!idle_.empty()) {
      std::unique_ptr<Evaluator> evaluator = std::move(idle_.back());
      idle_.pop_back();
      if (evaluator->fits(grid)) return evaluator;
    }
    return std::make_unique<Evaluator>(formula_, grid, alpha_, beta_);
  }

  Factored formula_;
  double alpha_;
  double beta_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Evaluator>> idle_;
};

std::string describe(const mu::ParserError& error) {
  const std::string token = excerpt(trimmed(error.GetToken()));
  switch (error.GetCode()) {
    case mu::ecUNEXPECTED_EOF:
      return "the formula ends too early";
    case mu::ecUNASSIGNABLE_TOKEN:
      return token + " is a function without brackets, a number out of range, or out of place";
    case mu::ecTOO_MANY_PARAMS:
      return "too many arguments for " + token + "; for a decimal comma write a point";
    case mu::ecUNEXPECTED_PARENS:
      return "a bracket is out of place; is a '*' or an operand missing?";
    default:
      // Its positions count in the respelled text, so they would mislead.
      return lower_case(error.GetMsg().substr(
          0, std::min(error.GetMsg().find(" found at"), error.GetMsg().find(" at position"))));
  }
}

}  // namespace

Formula::Formula(const std::string& text) : tokens_(tokenize(text, known_names())) {
  if (tokens_.empty()) throw InputError("", "the formula is empty");
  at({}, 0, 0);  // muParser parses when it first evaluates.
}

bool Formula::uses(const std::string& name) const {
  return std::any_of(tokens_.begin(), tokens_.end(),
                     [&](const Token& token) { return token.text == name; });
}

std::optional<double> Formula::number() const {
  if (uses("x") || uses("y") || uses("z") || uses("alpha") || uses("beta")) return std::nullopt;
  return at({}, 0, 0);
}

double Formula::at(const std::array<double, 3>& point, double alpha, double beta) const {
  try {
    Calculator calculator(alpha, beta);
    calculator.point = point;
    calculator.parser.SetExpr(join(tokens_));
    return calculator.parser.Eval();
  } catch (const mu::ParserError& error) {
    throw InputError("", describe(error));
  }
}

Data Formula::data(double alpha, double beta) const {
  if (!uses("x") && !uses("y") && !uses("z")) return at({}, alpha, beta);
  const auto pool = std::make_shared<EvaluatorPool>(hoist(tokens_), alpha, beta);
  return Data::on_host([pool](const Grid& grid, const Box& block, double* values) {
    pool->sample(grid, block, values);
  });
}

}  // namespace minioc::io
