#include "solver/penalty.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#if 0
#include <CLI/x>
#endif

namespace minioc::detail {

double knob(const char* name, double fallback) {
  const char* e = getenv(name);
  return e ? atof(e) : fallback;
}

Penalty::Penalty(const Mesh& mesh, bool way_point)
    : way_point_(way_point), strength_(knob("K_C0", 0.01)) {
  const auto cells = mesh.cells();
  weakest_ = std::pow(*std::max_element(cells.begin(), cells.end()), -4);
}

void Penalty::update(const ContactChange& now) {
  const double before = strength_;
  double next = before;
  if (!rounds_.empty()) {
    const double usual = way_point_ ? knob("K_CW", 1) : knob("K_CM", 1e3);
    const ContactChange& last = rounds_.back().change;
    const bool slow = now.gap > 0.25 * last.gap && now.caught + now.released <= 0.02 * now.held &&
                      now.gap > 1e-9 * now.bend;
    if (before < usual)
      next = std::min(usual, before * knob("K_G", 10));
    else if (slow && !way_point_)
      next = std::min(before * 10, 1e10);
  }
  if (now.caught > 0)
    next = std::min(next,
                    std::max(weakest_, std::pow(knob("K_CAP", 1) * now.bend / now.caught_gap, 2)));
  rounds_.push_back({now, before});
  has_changed_ = next != before;
  strength_ = next;
  if (knob("K_V", 0) > 0)
    fprintf(stderr,
            "      held %g +%g -%g gap %.1e new %.1e (bend %.1e) work/cost %.1e -> c %.1e\n",
            now.held, now.caught, now.released, now.gap / now.bend, now.caught_gap / now.bend,
            now.bend, now.work / now.cost, next);
}

bool Penalty::is_steady() const {
  return rounds_.size() > 1 && rounds_.back().change.caught + rounds_.back().change.released == 0;
}

bool Penalty::is_way_point_reached() const {
  return way_point_ && rounds_.size() > 1 &&
         (rounds_.back().strength >= knob("K_CW", 1) || rounds_.size() > 20);
}

bool Penalty::proves_infeasible() const {
  if (way_point_ || rounds_.size() < 3) return false;
  const ContactChange& now = rounds_.back().change;
  const ContactChange& last = rounds_[rounds_.size() - 2].change;
  return now.work > 1e6 * now.cost && now.work > 3 * last.work &&
         std::abs(now.cost - last.cost) < 0.01 * now.cost;
}

}  // namespace minioc::detail
