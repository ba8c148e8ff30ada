#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "app/formula/formula.hpp"
#include "app/support.hpp"

namespace minioc::app::test {
namespace {

TEST(Grid, TheLastNodeLiesAtTheEndOfTheBox) {
  for (const double size : {0.1, 0.7, 1e-6, 3.3e6}) {
    for (int cells = 2; cells < 200; ++cells) {
      ASSERT_EQ((Grid{{cells, 2, 0}, {size, 1, 1}}.coordinate(0, cells)), size) << cells;
    }
  }
}

/// A formula on 20 x 20 cells, where L is a power of ten, and its value by whole numbers.
struct Region {
  std::string text;
  std::function<int(int i, int j)> value;
};

int distance_squared(int i, int j) { return (i - 10) * (i - 10) + (j - 10) * (j - 10); }
int wave(int i) { return i % 5 == 0 ? 0 : 1 - 2 * (i / 5 % 2); }

const std::vector<Region> regions{
    {"x == 0.21L", [](int i, int) { return i == 6; }},
    {"x != 0.7L", [](int i, int) { return i != 20; }},
    {"x - 0.21L < 0", [](int i, int) { return i < 6; }},
    {"0 <= y - 0.455L", [](int, int j) { return j >= 13; }},
    {"x + y > 0.7L", [](int i, int j) { return i + j > 20; }},
    {"x - y >= 0.105L ? 2 : 3", [](int i, int j) { return i - j >= 3 ? 2 : 3; }},
    {"x - 0.21L ? 2 : 3", [](int i, int) { return i != 6 ? 2 : 3; }},
    {"max(abs(x - 0.35L) < 0.14L, 2 * (abs(y - 0.35L) <= 0.035L))",
     [](int i, int j) { return std::abs(j - 10) <= 1 ? 2 : int{std::abs(i - 10) < 4}; }},
    {"x*x + y*y <= 0.35L^2", [](int i, int j) { return i * i + j * j <= 100; }},
    {"hypot(x - 0.35L, y - 0.35L) < 0.175L",
     [](int i, int j) { return distance_squared(i, j) < 25; }},
    {"sqrt((x - 0.35L)^2 + (y - 0.35L)^2) - 0.175L <= 0",
     [](int i, int j) { return distance_squared(i, j) <= 25; }},
    {"sin(4*pi*x/0.7L) * sin(4*pi*y/0.7L) > 0", [](int i, int j) { return wave(i) * wave(j) > 0; }},
    {"atan2(y - 0.35L, x - 0.35L) == pi/4", [](int i, int j) { return i == j && i > 10; }},
    {"avg(x, y) < 0.21L", [](int i, int j) { return i + j < 12; }},
    {"mod(x, 0.14L) < 0.07L", [](int i, int) { return i % 4 < 2; }},
    {"floor(x / 0.105L) + ceil(y / 0.07L)", [](int i, int j) { return i / 3 + (j + 1) / 2; }},
    {"rint(x / 0.07L)", [](int i, int) { return (i + 1) / 2; }},
    {"sign(x + y - 0.455L)", [](int i, int j) { return std::clamp(i + j - 13, -1, 1); }},
    // Margins that people add by hand keep their meaning.
    {"abs(x - 0.21L) < 1e-300", [](int i, int) { return i == 6; }},
    {"x > 0.7L * (1 - 1e-14)", [](int i, int) { return i == 20; }},
    {"x > 1e-9", [](int i, int) { return i > 0; }}};

TEST(FormulaRounding, AnEdgeOnANodeIsDecidedAsInExactArithmetic) {
  for (const std::string scale : {"e-6", "e0", "e1", "e6"}) {
    const double size = *Formula("0.7" + scale).number();
    const Grid grid{{20, 20, 0}, {size, size, 1}};
    for (const Region& region : regions) {
      const std::string text = replace_all(region.text, "L", scale);
      const Formula formula(text);
      const std::vector<double> values = sample(formula.data(1, 0), grid, grid.nodes());
      for (int n = 0; n < 21 * 21; ++n) {
        ASSERT_EQ(values[n], region.value(n % 21, n / 21)) << text << " at node " << n;
      }
      for (const int i : {6, 10, 14}) {
        const std::array point{grid.coordinate(0, i), grid.coordinate(1, 13), 0.0};
        EXPECT_EQ(formula.at(point, 1, 0), region.value(i, 13)) << text << " at " << i;
      }
    }
  }
}

TEST(FormulaRounding, AShiftedBoxKeepsItsEdges) {
  const Formula formula("(x < 0) + 2 * (x <= 0.3) + 4 * (x == 0.1) + 8 * sign(x)");
  const Data data = formula.data(1, 0);
  for (int left = 0; left < 200; ++left) {
    // In tenths. Two boxes differ in their origin alone.
    for (const int first : {-left, -left - 1}) {
      const Grid grid{{left + 7, 2, 0}, {(left + 7) / 10.0, 1, 1}, {}, {first / 10.0, 0, 0}};
      const std::vector<double> values = sample(data, grid, {{0, 0, 0}, {left + 8, 1, 1}});
      for (int x = first; x <= first + grid.cells[0]; ++x) {
        ASSERT_EQ(values[x - first],
                  (x < 0) + 2 * (x <= 3) + 4 * (x == 1) + 8 * std::clamp(x, -1, 1))
            << x << " from " << first;
      }
    }
  }
}

TEST(FormulaRounding, OnlyRoundingIsForgiven) {
  for (const char* truth :
       {"0.1 + 0.2 == 0.3", "alpha > 0", "1e-300 > 0", "5e-324 > 0", "1 + 1e-15 > 1", "inf > 1e308",
        "inf == inf", "1/0 > 1", "nan != nan", "(nan >= nan) == 0", "2^40 + 1 > 2^40",
        "sqrt(0) < 1e-300", "min(1e-20, 1e9/7) > 0", "exp(-700) > 0", "floor(-1e-300) == -1"}) {
    EXPECT_EQ(Formula(truth).at({}, 1e-30, 0), 1) << truth;
  }
  EXPECT_EQ(Formula("0.1 + 0.2 - 0.3").number(), 0.1 + 0.2 - 0.3);
}

TEST(FormulaRounding, EveryFunctionPassesOnTheErrorOfItsArgument) {
  for (const std::string& function :
       split("sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log ln log2 log10 "
             "sqrt abs erf min max sum avg",
             ' ')) {
    const auto equals = [&](const char* other) {
      const int whole = function == "acosh" ? 1 : 0;
      return Formula(fmt::format("{0}(100{1}.3 - 1000) == {0}({1}{2})", function, whole, other))
          .number();
    };
    EXPECT_EQ(equals(".3"), 1) << function;
    EXPECT_EQ(equals(".30000000001"), 0) << function;
  }
}

}  // namespace
}  // namespace minioc::app::test
