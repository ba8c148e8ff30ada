#include "solver/newton/stopping.hpp"

#include <algorithm>
#include <array>

namespace minioc::detail {
namespace {

/// The best solutions in double leave about this share of Balance::floor.
constexpr double share_of_floor = 0.5;

constexpr std::array equations{&Balances::state, &Balances::adjoint, &Balances::bounds};

bool is_within(const Balance& now, double tolerance) {
  return now.residual <= tolerance * now.terms;
}

bool is_settled(const Trail& trail, Balance Balances::* equation, double tolerance) {
  const Balance& now = trail.now.*equation;
  const bool is_out_of_reach = tolerance * now.terms < share_of_floor * now.floor;
  const bool has_slowed =
      trail.steps > 0 && now.residual > Patience::progress * (trail.before.*equation).residual;
  return is_within(now, tolerance) || (is_out_of_reach && now.residual <= now.floor) ||
         (has_slowed && now.is_near_floor());
}

double shortfall(const Balance& now, double tolerance) {
  return now.residual == 0
             ? 0
             : now.residual / std::max(tolerance * now.terms, share_of_floor * now.floor);
}

}  // namespace

StoppingTest within(double tolerance, Balance Balances::* equation) {
  return {[=](const Trail& trail) { return is_settled(trail, equation, tolerance); },
          [=](const Trail& trail) { return shortfall(trail.now.*equation, tolerance); }};
}

StoppingTest within(double tolerance) {
  const auto is_met = [=](const Trail& trail) {
    bool all_are_within = true;
    for (const auto equation : equations) {
      if (!is_settled(trail, equation, tolerance)) return false;
      all_are_within = all_are_within && is_within(trail.now.*equation, tolerance);
    }
    // Unless a floor is in the way, the joint residual that users read is to meet it too.
    const Balance& joint = trail.now.joint;
    return !all_are_within || joint.relative() <= tolerance || joint.is_near_floor();
  };
  const auto largest_shortfall = [=](const Trail& trail) {
    double most = 0;
    for (const auto equation : equations)
      most = std::max(most, shortfall(trail.now.*equation, tolerance));
    return most;
  };
  return {is_met, largest_shortfall};
}

StoppingTest after_drop(double share) {
  return {
      [=](const Trail& trail) {
        return trail.length == 1 &&
               trail.now.residual() <= share * trail.first.residual() + trail.now.noise;
      },
      [=](const Trail& trail) { return trail.now.residual() / (share * trail.first.residual()); }};
}

StoppingTest after_steps(int count) {
  return {[=](const Trail& trail) { return trail.steps >= count; },
          [](const Trail& /*trail*/) { return HUGE_VAL; }};
}

StoppingTest operator||(const StoppingTest& one, const StoppingTest& other) {
  return {
      [=](const Trail& trail) { return one.is_met(trail) || other.is_met(trail); },
      [=](const Trail& trail) { return std::min(one.shortfall(trail), other.shortfall(trail)); }};
}

}  // namespace minioc::detail
