#include "app/formula/formula.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <future>

#include "app/formula/calculator.hpp"
#include "app/formula/hoist.hpp"
#include "app/support.hpp"

namespace minioc::app::test {
namespace {

using testing::HasSubstr;
using testing::NanSensitiveDoubleNear;

TEST(Formula, MeansWhatAMathematicianReads) {
  const std::vector<std::pair<std::string, double>> cases{
      {"pi", std::acos(-1.0)},
      {"-x^2", -9},
      {"2^-x", 0.125},
      {"2^3^2", 512},
      {"2**x", 8},
      {"x/y/2", 0.75},
      {"1d-4 + 1D-4", 2e-4},
      {"SIN (0) + Cos(0)", 1},
      {"0.5 && 1", 1},
      {"0.5 || 0", 1},
      {"x > 1 && y > 2", 0},
      {"x < 1 ? 1 : y < 3 ? 2 : 3", 2},
      {"min(x, y, 7) + max(x,y)", 5},
      {"log(exp(1)) + log2(8) + log10(100)", 6},
      {"mod(-1, x) + floor(0.5) + pow(y, 3)", 10},
      {"hypot(x, 2*y)", 5},
      {"hypot(x * 2^600, y * 2^601) / 2^600", 5},
      {"hypot(x / 2^600, y / 2^599) * 2^600", 5},
      {"alpha / beta", 0.5},
      {"-.inf", -INFINITY},
      {"010", 10},
      {"\xe2\x88\x92z", -5}};
  for (const auto& [text, value] : cases)
    EXPECT_EQ(Formula(text).at({3, 2, 5}, 2, 4), value) << text;
}

TEST(Formula, RefusesWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x = 1", "'=='"},
      {"0,5", "decimal comma"},
      {"(0,5)*x", "decimal comma"},
      {"sin(0,5)", "decimal comma"},
      {"0 < x < 1", "do not chain"},
      {"2x", "missing between '2' and 'x'"},
      {"sinn(x)", "did you mean 'sin'"},
      {"sin(x", "not closed"},
      {"x)", "has no '('"},
      {"x +", "ends too early"},
      {"x & y", "'&&'"},
      {"x > 0 and y > 0", "'&&'"},
      {"rnd()", "unknown name 'rnd'"},
      {"!(x > 0)", "(condition) == 0"},
      {"e^x", "exp(x)"},
      {"np.sin(x)", "without a prefix"},
      {"x % 2", "mod(a, b)"},
      {"x\xc2\xb2", "unexpected character at '\xc2\xb2'"},
      {"1e999", "out of range"},
      {"x ? 1", "else"},
      {" ", "empty"},
      {std::string(5000, '1'), "4096 characters"},
      {std::string(65, '(') + "1" + std::string(65, ')'), "64 deep"}};
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { return Formula(entry.first); }), HasSubstr(entry.second));
  }
}

TEST(Formula, WithoutCoordinatesIsAConstant) {
  const Data data = Formula("2 * alpha + beta").data(3, 1);
  ASSERT_TRUE(data.is_constant());
  EXPECT_EQ(data.constant(), 7);
}

TEST(Formula, TabulatesWhatNeedsOneAxisAndRepeatsNothing) {
  const auto for_each_node = [](const std::string& text) {
    Words symbols;
    for (const Part& part : hoist(tokenize(text, {"x", "y", "pi", "sin", "exp"}))) {
      if (part.axis == several_axes) symbols.push_back(part.symbol);
    }
    return symbols;
  };
  EXPECT_EQ(for_each_node("sin(2*pi*x)*sin(2*pi*y)*exp(2*x)/6"), (Words{"*", "*", "/"}));
  EXPECT_EQ(for_each_node("(x-1)^2 + y^2 < 1 && x < 2"), (Words{"+", "<", "&&"}));
  EXPECT_EQ(for_each_node("exp(x*y) / (1 + exp(x*y))"), (Words{"*", "exp", "+", "/"}));
}

TEST(Formula, SamplesRowsOfAnyLength) {
  const Grid grid{{1024, 2, 0}, {1024, 2, 1}};
  const Data data = Formula("max(x + y, 0) * y - 1").data(1, 0);
  for (const int length : {1, 256, 257, 1000}) {
    const std::vector<double> values = sample(data, grid, {{7, 1, 0}, {7 + length, 3, 1}});
    for (int n = 0; n < 2 * length; ++n) {
      const int y = 1 + n / length;
      ASSERT_EQ(values[n], (7 + n % length + y) * y - 1);
    }
  }
}

/// muParser reads the whole text, and so checks how it was split.
void expect_sampled_as_evaluated(const std::string& text) {
  Calculator whole(0.7, 0);
  whole.parser.SetExpr(replace_all(text, "**", "^"));
  const Grid grid{{3, 4, 5}, {1.1, 2.3, 0.7}};
  const Formula formula(text);
  const std::vector<double> values = sample(formula.data(0.7, 0), grid, {{1, 2, 3}, {3, 4, 5}});
  for (const int n : {0, 3, 5, 6}) {
    whole.point = {grid.coordinate(0, 1 + n % 2), grid.coordinate(1, 2 + n / 2 % 2),
                   grid.coordinate(2, 3 + n / 4)};
    EXPECT_THAT(values[n], NanSensitiveDoubleNear(whole.parser.Eval(), 0)) << text;
  }
}

std::string random_formula(Dice& dice, int depth) {
  const std::string sign = dice.pick({"", "", "", "-"});
  const auto inner = [&] { return random_formula(dice, depth - 1); };
  const std::size_t form = depth == 0 ? 0 : dice.below(10);
  if (form == 0) return sign + dice.pick({"x", "y", "z", "x", "y", "0.3", "2", "1.7", "alpha"});
  const std::string first = inner();
  if (form == 1) return sign + dice.pick({"sin(", "exp(", "abs(", "("}) + first + ")";
  const std::string second = inner();
  if (form == 2) return sign + "max(" + first + "," + second + ")";
  if (form == 3) return first + "?" + second + ":" + inner();
  if (form == 4)
    return "(" + first + dice.pick({"<", "<=", ">", ">=", "==", "!=", "&&", "||"}) + second + ")";
  return first + dice.pick({"+", "-", "*", "*", "/", "^"}) + second;
}

TEST(Formula, HoistingChangesNoValue) {
  Dice dice;
  for (int trial = 0; trial < 1500; ++trial) expect_sampled_as_evaluated(random_formula(dice, 4));
}

TEST(Formula, DamagedTextIsRefusedOrSampledAlike) {
  Dice dice;
  int accepted = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string text =
        dice.damage("x<y?max(x,-y):(x-y)^2/sin(x*y)",
                    {"(", ")", ",", "?", ":", "-", "x", "y", "2", "sin", "*", "&&"});
    if (refusal([&] { return Formula(text); }) != "accepted") continue;
    ++accepted;
    expect_sampled_as_evaluated(text);
  }
  EXPECT_GT(accepted, 50);
}

TEST(Formula, ServesSeveralThreadsAndGridsAtOnce) {
  const Data data = Formula("x + 8*y").data(1, 0);
  const auto check = [&](int cells) {
    const Grid grid{{cells, cells, 0}};
    for (int j = 0; j < cells; ++j) {
      EXPECT_EQ(sample(data, grid, {{0, j, 0}, {cells, j + 1, 1}})[1], (1 + 8.0 * j) / cells);
    }
  };
  const auto other = std::async(std::launch::async, check, 128);
  check(64);
  other.wait();
}

}  // namespace
}  // namespace minioc::app::test
