#include "mesh/gathering.hpp"

#include <cmath>
#include <limits>

#include "mesh/boxes.hpp"

namespace minioc::detail {
namespace {

// In nanoseconds. They are the same on every machine, so that a plan holds for all.
constexpr double a_message = 2000;
constexpr double a_sent_node = 8;
constexpr double a_visited_node = 4;
/// Of the halo, on average over the colours.
constexpr double sent_layers = 2.5;

/// The process grid, and then ever fewer boxes: each time, pairs join along the thinnest axis.
std::vector<Parts> ways_to_join(const Mesh& mesh, Parts parts) {
  std::vector<Parts> ways{parts};
  while (parts != Parts{1, 1, 1}) {
    const auto width = [&](int axis) {
      return parts[axis] == 1 ? HUGE_VAL : (mesh.axes[axis].cells + 1.0) / parts[axis];
    };
    int thinnest = 0;
    for (const int axis : {1, 2}) {
      if (width(axis) < width(thinnest)) thinnest = axis;
    }
    parts[thinnest] = ceil_div(parts[thinnest], 2);
    ways.push_back(parts);
  }
  return ways;
}

/// What the busiest rank spends on a visit to a level in `parts`, below one in `finer_parts`. It
/// gets its right side and gives its correction, each by a halo or by a gather.
double cost_of_a_visit(const Mesh& mesh, const Parts& parts, const Parts& finer_parts) {
  double owned = 1;
  double stored = 1;
  double neighbours = 0;
  double senders = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double width = (mesh.axes[axis].cells + 1.0) / parts[axis];
    const int sides = std::min(parts[axis] - 1, 2);
    owned *= width;
    stored *= width + sides * sent_layers;
    neighbours += sides * std::ceil(sent_layers / width);
    const double joined = 1.0 * finer_parts[axis] / parts[axis];
    senders *= joined + sides * std::ceil(sent_layers * joined / width);
  }
  const double exchange = parts == finer_parts
                              ? neighbours * a_message + (stored - owned) * a_sent_node
                              : senders * a_message + stored * a_sent_node;
  return stored * a_visited_node + 2 * exchange;
}

}  // namespace

std::vector<Parts> cheapest_parts(const std::vector<Mesh>& levels, const Parts& process_grid) {
  const std::vector<Parts> ways = ways_to_join(levels[0], process_grid);
  if (levels.size() == 1) return {ways.back()};

  // For each way to split the present level, the cheapest choices that lead to it.
  struct Path {
    double cost = std::numeric_limits<double>::infinity();
    std::vector<Parts> parts;
  };
  std::vector<Path> paths(ways.size());
  paths[0] = {0, {process_grid}};
  for (std::size_t level = 1; level < levels.size(); ++level) {
    const auto visits = static_cast<double>(level + 1);
    std::vector<Path> longer(ways.size());
    for (std::size_t way = 0; way < ways.size(); ++way) {
      for (std::size_t finer = 0; finer <= way; ++finer) {
        const double cost =
            paths[finer].cost + visits * cost_of_a_visit(levels[level], ways[way], ways[finer]);
        if (cost < longer[way].cost) longer[way] = {cost, paths[finer].parts};
      }
      longer[way].parts.push_back(ways[way]);
    }
    paths = std::move(longer);
  }
  return paths.back().parts;
}

}  // namespace minioc::detail
