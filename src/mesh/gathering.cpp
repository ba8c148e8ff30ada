#include "mesh/gathering.hpp"

#include <cmath>
#include <limits>

#include "mesh/boxes.hpp"

namespace minioc::detail {
namespace {

// In nanoseconds. They are the same on every machine, so that a plan holds for all.
constexpr double a_message = 2000;
constexpr double a_round = 15000;  ///< To pack, and to wait for the slowest neighbour.
constexpr double a_sent_node = 8;
constexpr double a_visited_node = 4;
/// The ranks of a host share its network adapter, which takes their messages in turn.
constexpr double a_turn_at_the_adapter = 250;
constexpr double ranks_on_a_host = 16;
/// Of the halo, on average over the colours, without the spare ones.
constexpr double sent_layers = 2.5;
/// A level that works on three more layers has what the finer one needs to do the same.
constexpr int spare_layers = 3;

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

/// What the busiest rank spends on a visit to a level, below one in `finer_parts`. It takes a halo
/// for its right side, and without spare layers one for its correction. Where the finer level has
/// more ranks, both are handed over too.
double cost_of_a_visit(const Mesh& mesh, const Spread& spread, const Parts& finer_parts) {
  const double layers = sent_layers + spread.spare_layers;
  double ranks = 1;
  double joined = 1;
  double owned = 1;
  double stored = 1;
  double neighbours = 0;
  double rounds = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int parts = spread.parts[axis];
    const double width = (mesh.axes[axis].cells + 1.0) / parts;
    const int sides = std::min(parts - 1, 2);
    ranks *= parts;
    joined *= 1.0 * finer_parts[axis] / parts;
    owned *= width;
    stored *= width + sides * layers;
    neighbours += sides * std::ceil(layers / width);
    rounds += sides > 0 ? 1 : 0;
  }
  const double message = a_message + a_turn_at_the_adapter * std::min(ranks, ranks_on_a_host);
  const double halo = rounds * a_round + neighbours * message + (stored - owned) * a_sent_node;
  const double handover = joined > 1 ? a_round + (joined - 1) * message + stored * a_sent_node : 0;
  return stored * a_visited_node + (spread.spare_layers > 0 ? 1 : 2) * halo + 2 * handover;
}

bool halves_every_axis(const Mesh& fine, const Mesh& coarse) {
  for (int axis = 0; axis < fine.dimension(); ++axis) {
    if (coarse.axes[axis].stride != 2 * fine.axes[axis].stride) return false;
  }
  return true;
}

}  // namespace

std::vector<Spread> cheapest_spreads(const std::vector<Mesh>& levels, const Parts& process_grid) {
  const std::vector<Parts> ways = ways_to_join(levels[0], process_grid);
  if (levels.size() == 1) return {{ways.back()}};

  // For each way to split the present level, the cheapest choices that lead to it.
  struct Path {
    double cost = std::numeric_limits<double>::infinity();
    std::vector<Spread> spreads;
  };
  std::vector<Path> paths(ways.size());
  paths[0] = {0, {{process_grid}}};
  for (std::size_t level = 1; level < levels.size(); ++level) {
    const auto visits = static_cast<double>(level + 1);
    const bool may_spare =
        level + 1 < levels.size() && halves_every_axis(levels[level], levels[level + 1]);
    std::vector<Path> longer(ways.size());
    for (std::size_t way = 0; way < ways.size(); ++way) {
      for (std::size_t finer = 0; finer <= way; ++finer) {
        for (const int spare : {0, may_spare ? spare_layers : 0}) {
          const Spread spread{ways[way], spare};
          const double cost =
              paths[finer].cost + visits * cost_of_a_visit(levels[level], spread, ways[finer]);
          if (!(cost < longer[way].cost)) continue;
          longer[way] = {cost, paths[finer].spreads};
          longer[way].spreads.push_back(spread);
        }
      }
    }
    paths = std::move(longer);
  }
  return paths.back().spreads;
}

}  // namespace minioc::detail
