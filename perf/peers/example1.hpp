#pragma once

#include <cmath>
#include <vector>

#include "cube.hpp"

namespace peer {

/// He and Liu's Example 1 at the nodes. With s(t) = sin 2 pi t, the state is s(x) s(y) exp(x + y)
/// and the adjoint s(x) s(y) exp(x - y). Beyond the paper, both have a factor sin pi z in 3D, and
/// the diffusion is 1 + variation sin(3 x) y.
class Example1 {
 public:
  Example1(const Cube& cube, double alpha, double variation)
      : cube_(cube),
        volume_(cube.cell_volume()),
        alpha_(alpha),
        variation_(variation),
        rising_(wave(2 * M_PI, 1)),
        falling_(wave(2 * M_PI, -1)),
        along_z_(cube.dimension == 3 ? wave(M_PI, 0) : Factor{{1, 0, 0}}),
        ripple_(wave(3, 0)) {}

  double diffusion(const Node& node) const {
    return 1 + variation_ * ripple_[node[0]].value * coordinate(node[1]);
  }
  double state(const Node& node) const { return product(rising_, node); }
  double adjoint(const Node& node) const { return product(falling_, node); }
  /// The source that gives the state without a control.
  double load(const Node& node) const { return outflow(rising_, node); }
  double source(const Node& node) const { return load(node) - adjoint(node) / alpha_; }
  double target(const Node& node) const { return outflow(falling_, node) + state(node); }

  /// What a solution's interior nodes add to the objective and to the squared L2 errors.
  struct Sums {
    double objective = 0;
    double state_error = 0;
    double adjoint_error = 0;
  };

  void add_node(const Node& node, double y, double p, Sums& sums) const {
    sums.objective += volume_ * (square(y - target(node)) + p * p / alpha_) / 2;
    sums.state_error += volume_ * square(y - state(node));
    sums.adjoint_error += volume_ * square(p - adjoint(node));
  }

  void report(const Sums& sums) const {
    peer::report("objective", sums.objective + boundary_objective());
    peer::report("state_error", std::sqrt(sums.state_error));
    peer::report("adjoint_error", std::sqrt(sums.adjoint_error));
  }

 private:
  struct Derivatives {
    double value;
    double slope;
    double curvature;
  };
  /// A function of one coordinate, at its nodes.
  using Factor = std::vector<Derivatives>;

  static double square(double x) { return x * x; }
  double coordinate(int index) const { return static_cast<double>(index) / cube_.cells; }

  /// sin(k t) exp(rate t).
  Factor wave(double k, double rate) const {
    Factor factor(cube_.cells + 1);
    for (int i = 0; i <= cube_.cells; ++i) {
      const double t = coordinate(i);
      const double sine = std::sin(k * t) * std::exp(rate * t);
      const double cosine = std::cos(k * t) * std::exp(rate * t);
      factor[i] = {sine, rate * sine + k * cosine,
                   (rate * rate - k * k) * sine + 2 * rate * k * cosine};
    }
    return factor;
  }

  double product(const Factor& along_y, const Node& node) const {
    return rising_[node[0]].value * along_y[node[1]].value * along_z_[node[2]].value;
  }

  /// -div(diffusion grad) of that product.
  double outflow(const Factor& along_y, const Node& node) const {
    const Derivatives& x = rising_[node[0]];
    const Derivatives& y = along_y[node[1]];
    const Derivatives& z = along_z_[node[2]];
    const Derivatives& ripple = ripple_[node[0]];
    const double laplacian =
        (x.curvature * y.value + x.value * y.curvature) * z.value + x.value * y.value * z.curvature;
    const double drift =
        ripple.slope * coordinate(node[1]) * x.slope * y.value + ripple.value * x.value * y.slope;
    return -diffusion(node) * laplacian - variation_ * drift * z.value;
  }

  /// The boundary's part of the trapezoidal rule. The target is zero where two faces meet.
  double boundary_objective() const {
    double sum = 0;
    for (int axis = 0; axis < cube_.dimension; ++axis) {
      for (const int side : {0, cube_.cells}) {
        Box face = cube_.interior();
        face.lower[axis] = face.upper[axis] = side;
        face.for_each_node([&](const Node& node) { sum += square(target(node)); });
      }
    }
    return volume_ * sum / 4;
  }

  Cube cube_;
  double volume_;
  double alpha_;
  double variation_;
  Factor rising_;
  Factor falling_;
  Factor along_z_;
  Factor ripple_;
};

}  // namespace peer
