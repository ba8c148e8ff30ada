#include "multigrid/transfer/weights.hpp"

#include <algorithm>

namespace minioc::detail {

double interpolation_weight(const Axis& fine, const Axis& coarse, int points, int fine_node,
                            int tap) {
  const auto cell = static_cast<int>(fine_node * fine.stride / coarse.stride);
  if (cell >= coarse.cells) return tap == 0 ? 1 : 0;
  const int count = std::min(points, coarse.cells + 1);
  const int first = std::clamp(cell + 1 - points / 2, 0, coarse.cells + 1 - count);
  const int node = cell + tap;
  if (node < first || node >= first + count) return 0;
  double weight = 1;
  for (int other = first; other < first + count; ++other) {
    if (other == node) continue;
    weight *= (fine.position(fine_node) - coarse.position(other)) /
              (coarse.position(node) - coarse.position(other));
  }
  return weight;
}

double restriction_weight(const Axis& fine, const Axis& coarse, int coarse_node, int tap) {
  const auto q = static_cast<int>(coarse.stride / fine.stride);
  if (q == 1) return 1;
  const int node = q * coarse_node + tap;
  if (!fine.is_unknown(node)) return 0;
  return interpolation_weight(fine, coarse, 2, node, coarse_node - node / q) * fine.volume(node) /
         coarse.volume(coarse_node);
}

}  // namespace minioc::detail
