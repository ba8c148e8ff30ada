#pragma once

#include <cmath>
#include <vector>

#include "peer.hpp"

namespace peer {

/// He and Liu's Example 1 at the nodes of the unit square. With s(t) = sin 2 pi t, the state is
/// s(x) s(y) exp(x + y) and the adjoint s(x) s(y) exp(x - y).
class Example1 {
 public:
  Example1(int cells, double alpha)
      : cells_(cells), alpha_(alpha), rising_(cells, 1), falling_(cells, -1) {}

  double state(int i, int j) const { return rising_.value[i] * rising_.value[j]; }
  double adjoint(int i, int j) const { return rising_.value[i] * falling_.value[j]; }
  /// Minus the Laplacian of the state.
  double load(int i, int j) const { return minus_laplacian(rising_, i, j); }
  double source(int i, int j) const { return load(i, j) - adjoint(i, j) / alpha_; }
  double target(int i, int j) const { return minus_laplacian(falling_, i, j) + state(i, j); }

  /// What a solution's interior nodes add to the objective and to the squared L2 errors.
  struct Sums {
    double objective = 0;
    double state_error = 0;
    double adjoint_error = 0;
  };

  void add_node(int i, int j, double y, double p, Sums& sums) const {
    sums.objective += area() * (square(y - target(i, j)) + p * p / alpha_) / 2;
    sums.state_error += area() * square(y - state(i, j));
    sums.adjoint_error += area() * square(p - adjoint(i, j));
  }

  void report(const Sums& sums) const {
    peer::report("objective", sums.objective + boundary_objective());
    peer::report("state_error", std::sqrt(sums.state_error));
    peer::report("adjoint_error", std::sqrt(sums.adjoint_error));
  }

 private:
  /// s(t) exp(rate t) and its second derivative.
  struct Factor {
    Factor(int cells, double rate) {
      for (int i = 0; i <= cells; ++i) {
        const double t = static_cast<double>(i) / cells;
        const double k = 2 * M_PI;
        const double growth = std::exp(rate * t);
        value.push_back(std::sin(k * t) * growth);
        curvature.push_back((1 - k * k) * value.back() + 2 * rate * k * std::cos(k * t) * growth);
      }
    }
    std::vector<double> value;
    std::vector<double> curvature;
  };

  static double square(double x) { return x * x; }
  double area() const { return 1 / square(cells_); }
  double minus_laplacian(const Factor& along_y, int i, int j) const {
    return -rising_.curvature[i] * along_y.value[j] - rising_.value[i] * along_y.curvature[j];
  }

  /// The boundary's part of the trapezoidal rule. The target is zero at the corners.
  double boundary_objective() const {
    double sum = 0;
    for (int k = 1; k < cells_; ++k) {
      for (const int side : {0, cells_}) sum += square(target(k, side)) + square(target(side, k));
    }
    return area() * sum / 4;
  }

  int cells_;
  double alpha_;
  Factor rising_;
  Factor falling_;
};

}  // namespace peer
