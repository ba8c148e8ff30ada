#include "kernel/access.hpp"

#include <stdexcept>

namespace minioc::detail {

Access& Access::includes(const Access& part, int layers, double share) {
  for (const Use& use : part) {
    const int reach = use.reach + layers;
    const Use::Kind kind = reach > 0 ? Use::Kind::around : use.kind;
    const auto covers_it = [&](const Use& known) {
      const bool is_wider = !use.writes() && known.kind == Use::Kind::around;
      return known.part == use.part && known.reach >= reach && known.points >= use.points &&
             (is_wider || known.kind == kind);
    };
    if (std::none_of(begin(), end(), covers_it)) add(use.part, kind, reach, use.points);
  }
  return flops(share * part.flops());
}

Access& Access::add(const FieldPart& part, Use::Kind kind, int reach, int points) {
  // An absent field has no storage, nor has a tile's window.
  if (part.storage == nullptr) return *this;
  if (count_ == capacity) throw std::logic_error("a stage declares too many fields");
  uses_[count_++] = {part, kind, reach, points};
  return *this;
}

}  // namespace minioc::detail
