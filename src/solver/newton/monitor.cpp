#include "solver/newton/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace minioc::detail {
namespace {

/// The best solutions in double leave about half of Balance::floor, and never less than this.
constexpr double least_of_floor = 0.3;
constexpr double most_of_floor = 16;
/// A linear solve aims at this share of the tolerance.
constexpr double aim = 0.5;
/// Even the weakest smoother leaves less of a residual that is not rounding.
constexpr double slow_drop = 0.7;
constexpr double runaway = 1e12;
/// The dual line search may let the residual grow for a while, as the active set moves.
constexpr int patience = 30;
constexpr double progress = 0.9;

}  // namespace

bool Monitor::near_floor(const Balance& now) { return now.residual <= most_of_floor * now.floor; }

bool Monitor::is_met(const Balance& now) const {
  return now.residual <= goal_.tolerance * now.terms;
}

/// Whether it is met, or double precision can do no better.
bool Monitor::is_settled(const Balance& now, const Balance& before) const {
  const bool out_of_reach = goal_.tolerance * now.terms < least_of_floor * now.floor;
  const bool slowed = steps_ > 0 && now.residual > slow_drop * before.residual;
  return is_met(now) || (out_of_reach && now.residual <= now.floor) || (slowed && near_floor(now));
}

double Monitor::shortfall(const Balance& now) const {
  const double allowed = std::max(aim * goal_.tolerance * now.terms, least_of_floor * now.floor);
  return now.residual == 0 ? 0 : now.residual / allowed;
}

double Monitor::shortfall(const Norms& now) const {
  return goal_.joint_only ? shortfall(now.joint)
                          : std::max(shortfall(now.state), shortfall(now.adjoint));
}

double Monitor::useful_drop(const Norms& now) const { return 1 / shortfall(now); }

double Monitor::missing_drop(const Norms& now) const {
  return std::max(useful_drop(now) / aim, goal_.drop * first_ / now.residual());
}

std::optional<Status> Monitor::success(const Norms& now, const Norms& before) const {
  const bool within = now.joint.relative() <= goal_.tolerance;
  if (goal_.joint_only) {
    if (within) return Status::converged;
    return is_settled(now.joint, before.joint) ? std::optional(Status::round_off) : std::nullopt;
  }
  if (!is_settled(now.state, before.state) || !is_settled(now.adjoint, before.adjoint))
    return std::nullopt;
  if (within) return Status::converged;
  const bool at_floor = !is_met(now.state) || !is_met(now.adjoint) || near_floor(now.joint);
  return at_floor ? std::optional(Status::round_off) : std::nullopt;
}

std::optional<Status> Monitor::judge(const Norms& now, double step_length) {
  const bool stepped = ++steps_ > 0;
  const double residual = now.residual();
  const Norms before = std::exchange(previous_, now);
  if (std::exchange(starts_anew_, false)) {
    first_ = best_ = residual;
    least_shortfall_ = shortfall(now);
  }

  for (const Balance& balance : {now.state, now.adjoint, now.joint}) {
    if (!std::isfinite(balance.residual + balance.terms + balance.floor)) return Status::diverged;
  }
  if (goal_.fixed_steps > 0) {
    return steps_ < goal_.fixed_steps ? std::nullopt : std::optional(Status::converged);
  }
  if (const auto status = success(now, before)) return status;
  if (stepped && goal_.drop > 0 && step_length == 1 &&
      residual <= goal_.drop * first_ + now.noise) {
    return Status::converged;
  }
  if (residual > runaway * std::max(first_, now.floor())) return Status::diverged;

  // One equation's rounding may hide the other's progress from the joint residual.
  ++steps_without_progress_;
  if (residual < progress * best_ || shortfall(now) < progress * least_shortfall_) {
    best_ = std::min(best_, residual);
    least_shortfall_ = std::min(least_shortfall_, shortfall(now));
    steps_without_progress_ = 0;
  }
  if (stepped && (step_length == 0 || steps_without_progress_ > patience)) return Status::stalled;
  return steps_ >= goal_.max_steps ? std::optional(Status::limit) : std::nullopt;
}

void Monitor::forget_progress() {
  starts_anew_ = true;
  steps_without_progress_ = 0;
}

std::optional<Status> Monitor::go_on() {
  steps_without_progress_ = 0;
  return steps_ >= goal_.max_steps ? std::optional(Status::limit) : std::nullopt;
}

}  // namespace minioc::detail
