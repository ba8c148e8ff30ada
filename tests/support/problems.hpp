#pragma once

#include <cmath>
#include <vector>

#include "minioc/solver.hpp"

namespace minioc::test {

inline constexpr double pi = 3.14159265358979323846;

/// `value(x, y, z)` at every node.
template <class Value>
Data formula(Value value) {
  return Data::on_host([value](const Grid& grid, const Box& block, double* values) {
    for (int k = block.begin[2]; k < block.end[2]; ++k) {
      for (int j = block.begin[1]; j < block.end[1]; ++j) {
        for (int i = block.begin[0]; i < block.end[0]; ++i) {
          *values++ = value(grid.coordinate(0, i), grid.coordinate(1, j), grid.coordinate(2, k));
        }
      }
    }
  });
}

inline Problem example2(double alpha, double beta) {
  Problem problem;
  problem.alpha = alpha;
  problem.beta = beta;
  problem.target = formula([](double x, double y, double /*z*/) {
    return std::sin(2 * pi * x) * std::sin(2 * pi * y) * std::exp(2 * x) / 6;
  });
  problem.lower = -30;
  problem.upper = 30;
  return problem;
}

/// `inside` within a ball that lies on no grid line, and 1 outside it. In 2D it is a disc.
inline Data inclusion(double inside) {
  return formula([inside](double x, double y, double z) {
    return std::hypot(x - 0.43, y - 0.52, z / 3) < 0.21 ? inside : 1;
  });
}

/// Every field varies, and the bounds exclude zero in a part of the box.
inline Problem everything_varies() {
  Problem problem = example2(1e-5, 5e-4);
  problem.source = formula([](double x, double y, double z) { return 5 * x - 3 * y + z; });
  problem.lower = formula([](double x, double /*y*/, double /*z*/) { return 25 * x - 20; });
  problem.upper = formula([](double /*x*/, double y, double /*z*/) { return 10 + 20 * y; });
  problem.boundary = formula([](double x, double y, double /*z*/) { return 0.1 * x * y; });
  problem.diffusion = formula([](double x, double y, double z) { return 0.3 + x * y + z; });
  problem.weight =
      formula([](double x, double /*y*/, double /*z*/) { return x > 0.3 ? 1 + x : 0; });
  return problem;
}

inline std::vector<double> values_of(const Solver& solver, Quantity quantity, const Box& block) {
  std::vector<double> values(block.count());
  solver.read(quantity, block, values.data());
  return values;
}
inline std::vector<double> values_of(const Solver& solver, Quantity quantity) {
  return values_of(solver, quantity, solver.local_nodes());
}

}  // namespace minioc::test
