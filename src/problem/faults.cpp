#include "problem/faults.hpp"

#include <cfloat>

#include "minioc/error.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

struct ObservedAndNotFinite {
  Coefficient<double> target;
  Coefficient<double> weight;
  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const {
    return weight(i, j, k) > 0 && !(magnitude(target(i, j, k)) <= DBL_MAX);
  }
};

struct BoundsCross {
  Coefficient<double> lower;
  Coefficient<double> upper;
  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const {
    return lower(i, j, k) > upper(i, j, k);
  }
};

}  // namespace

double value_at(const Subgrid& grid, const Coefficient<double>& field, Offset node) {
  if (!field.varies()) return field.constant();
  double value = 0;
  if (Numbering(grid.owned).has(node.i, node.j, node.k)) {
    const double* address = field.field().address(Node::at(node.i, node.j, node.k), 0);
    Kokkos::deep_copy(Unmanaged<double, Kokkos::HostSpace>(&value, 1),
                      Unmanaged<const double>(address, 1));
  }
  grid.context.world.sum(&value, 1);
  return value;
}

std::string place(const Grid& geometry, Offset node) {
  std::string text = " at x = " + to_text(geometry.coordinate(0, node.i)) +
                     ", y = " + to_text(geometry.coordinate(1, node.j));
  if (geometry.dimension() == 3) text += ", z = " + to_text(geometry.coordinate(2, node.k));
  return text;
}

void check_observed(const Subgrid& grid, const Grid& geometry, const Coefficient<double>& target,
                    const Coefficient<double>& weight) {
  if (const auto node = first_fault(grid, grid.nodes, ObservedAndNotFinite{target, weight})) {
    throw InputError("problem.target", "must be finite, but is " +
                                           to_text(value_at(grid, target, *node)) +
                                           place(geometry, *node) + ", where the weight is not 0");
  }
}

void check_bounds(const Subgrid& grid, const Grid& geometry, const Box& nodes,
                  const std::string& prefix, const Coefficient<double>& lower,
                  const Coefficient<double>& upper) {
  const bool varies = lower.varies() || upper.varies();
  if (!varies && lower.constant() <= upper.constant()) return;
  const auto node = varies ? first_fault(grid, nodes, BoundsCross{lower, upper}) : Offset{};
  if (!node) return;
  const double low = value_at(grid, lower, *node);
  const double high = value_at(grid, upper, *node);
  throw InputError(prefix + "lower", "must not be above " + prefix + "upper, but " + to_text(low) +
                                         " > " + to_text(high) +
                                         (varies ? place(geometry, *node) : ""));
}

}  // namespace minioc::detail
