#pragma once

// Fields and levels for the tests of single parts.

#include <vector>

#include "kernel/pass.hpp"
#include "kernel/random.hpp"

namespace minioc::test {

/// The finest level of a grid, over all ranks.
struct OneLevel {
  /// Whether it `overlaps` is left to its size unless given.
  OneLevel(const Grid& geometry, bool fused, std::optional<bool> overlaps = {})
      : context(context_for(fused)), grid(context, plan_for(geometry, overlaps), 0, context.world) {
    context.profile.start(1);
  }

  std::int64_t exchanges() const { return context.profile.at(detail::Operation::halo, 0).calls; }

  detail::Context context;
  detail::Subgrid grid;

 private:
  static detail::LevelPlan plan_for(const Grid& geometry, std::optional<bool> overlaps) {
    const auto ranks = detail::choose_process_grid(geometry, Communicator::world().size());
    detail::LevelPlan plan = detail::plan_levels(detail::Mesh(geometry), ranks, 2, 2)[0];
    plan.overlaps = overlaps.value_or(plan.overlaps);
    return plan;
  }

  static detail::Context context_for(bool fused) {
    detail::Context context;
    context.world = Communicator::world();
    context.traversal = fused ? Traversal::fused : Traversal::flat;
    return context;
  }
};

/// Numbers from `low` to `high` that depend on the seed and the node alone.
struct RandomValues {
  static constexpr const char* label = "test::random";
  detail::Field<double> field;
  std::uint64_t seed;
  double low = -1;
  double high = 1;

  KOKKOS_INLINE_FUNCTION void operator()(detail::Node n) const {
    for (int c = 0; c < field.components(); ++c) {
      const std::int64_t index = ((std::int64_t{n.k} * 4096 + n.j) * 4096 + n.i()) * 2 + c;
      field.set(n, c, low + (high - low) * detail::random_at(seed, index));
    }
  }
  void declare(detail::Access& access) const { access.writes(field); }
};

/// One component on this rank's part of `box`, with x running fastest.
template <class T>
std::vector<double> values_in(const detail::Field<T>& field, const Box& box, int component = 0) {
  const auto copy = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), field.values());
  const Box own = detail::intersect(box, field.part().storage->grid->owned);
  std::vector<double> values(own.count());
  for (std::size_t number = 0; number < values.size(); ++number) {
    const detail::Offset at = detail::Numbering(own).node(number);
    const auto n = detail::Node::at(at.i, at.j, at.k);
    values[number] = copy(field.layout().row_start(n, component) + n.half_i);
  }
  return values;
}

}  // namespace minioc::test
