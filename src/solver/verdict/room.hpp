#pragma once

// What a control could still gain for the same adjoint, be it in the volume or on a wall.

#include "kernel/largest.hpp"
#include "solver/verdict/objective.hpp"

namespace minioc::detail {

/// A control `u` at one node.
struct Room {
  LocalLaw<double> law;  ///< With the given bounds. Its alpha plays no part.
  double alpha;
  double stored;  ///< What the law reads.
  double u;
  double thickness, reach;  ///< see WallControl

  struct Gain {
    double slope,
        length;  ///< Of what the adjoint has beyond beta, and the way to the best control.
    double of_costs;
    double distance;  ///< To the nearest adjoint for which the control is the best.
  };

  KOKKOS_INLINE_FUNCTION Gain gain() const {
    const double excess = law.excess(stored);
    const double wanted = excess == 0 ? 0 : excess * (alpha > 0 ? 1 / alpha : HUGE_VAL);
    const double best = clamped(wanted, law.lower, law.upper);
    if (best == u) return {};
    // What beta leaves of the adjoint's pull on a control of this sign.
    const auto unpaid = [&](double v) {
      return v * excess > 0 ? 0 : (v > 0 ? law.beta : -law.beta) - (law.base + stored - excess);
    };
    const auto cost = [&](double v) { return unpaid(v) == 0 ? 0 : unpaid(v) * v; };
    const double distance = u == 0 ? excess : excess - unpaid(u) - alpha * u;
    const double mean_cost = alpha > 0 ? alpha * (u + best) / 2 : 0;
    return {magnitude(excess - mean_cost), magnitude(best - u), cost(u) - cost(best),
            distance / reach};
  }
};

/// `Rooms::at(node)` gives a Room.
template <class Rooms>
struct SumRoom {
  static constexpr const char* label = "miniOC::Verdict::control_gap";
  Rooms rooms;
  Volumes<double> volumes;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 5> operator()(Node n) const {
    const Room room = rooms.at(n);
    const Room::Gain gain = room.gain();
    const double measure = volumes(n) / room.thickness;
    const double gained = measure * gain.slope * gain.length;
    return {{room.alpha > 0 ? gained : 0, room.alpha > 0 ? 0 : gained, measure * gain.of_costs,
             squared(gain.distance), squared(room.law.base + room.stored)}};
  }
  void declare(Access& access) const { rooms.declare(access.flops(20)); }
};

template <class Rooms>
struct SteepnessOf {
  Rooms rooms;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return rooms.at(n).gain().slope; }
};

/// Of one control, which acts on `nodes`. Collective on the level.
template <class Rooms>
ControlGap gap_of(Subgrid& grid, const Box& nodes, const Rooms& rooms, double beta,
                  double objective) {
  auto [curved, straight, of_costs, distances, adjoints] =
      Pass(grid, Operation::statistics, nodes)
          .run(SumRoom<Rooms>{rooms, Volumes<double>(grid.plan.mesh)});
  // Whatever its bounds, the optimal control's integral is at most the objective over beta.
  if (beta > 0 && straight > 0)
    straight =
        std::min(straight, largest(grid, nodes, SteepnessOf<Rooms>{rooms}) * objective / beta);
  return {curved + straight + std::max(of_costs, 0.0), std::sqrt(distances), std::sqrt(adjoints)};
}

}  // namespace minioc::detail
