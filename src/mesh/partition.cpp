#include "mesh/partition.hpp"

#include <cmath>
#include <limits>

#include "mesh/boxes.hpp"
#include "mesh/gathering.hpp"

namespace minioc::detail {
namespace {

/// From this size of a rank's box on, its exchanges take longer to carry than to start.
constexpr double least_nodes_to_overlap = 1 << 17;

}  // namespace

std::array<int, 3> choose_process_grid(const Grid& grid, int ranks) {
  // Rows are contiguous and vectorised, so a cut across x costs more than its area.
  constexpr std::array<double, 3> penalty{2, 1.01, 1};
  std::array<int, 3> best{};
  double least_cost = std::numeric_limits<double>::infinity();
  for (int x = 1; x <= ranks; ++x) {
    if (ranks % x != 0) continue;
    for (int y = 1; y <= ranks / x; ++y) {
      const std::array<int, 3> parts{x, y, ranks / x / y};
      if (ranks / x % y != 0 || (grid.dimension() == 2 && parts[2] > 1)) continue;
      double cost = 0;
      for (int axis = 0; axis < 3; ++axis) {
        cost += penalty[axis] * (parts[axis] - 1) / (grid.cells[axis] + 1.0);
      }
      if (cost < least_cost) {
        least_cost = cost;
        best = parts;
      }
    }
  }
  return best;
}

Partition::Partition(const Mesh& mesh, const std::array<int, 3>& process_grid) {
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t nodes = mesh.axes[axis].cells + 1;
    const int count = process_grid[axis];
    // Rounding up leaves rank 0 a node however many ranks there are.
    for (int part = 0; part <= count; ++part) {
      cuts_[axis].push_back(static_cast<int>((nodes * part + count - 1) / count));
    }
  }
}

int Partition::active_parts(int axis) const {
  int count = 0;
  for (int part = 0; part < parts(axis); ++part) {
    if (cuts_[axis][part] < cuts_[axis][part + 1]) ++count;
  }
  return count;
}

int Partition::active_ranks() const { return active_parts(0) * active_parts(1) * active_parts(2); }

Box Partition::owned(int rank) const {
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    const int part = rank % parts(axis);
    rank /= parts(axis);
    box.begin[axis] = cuts_[axis][part];
    box.end[axis] = cuts_[axis][part + 1];
  }
  return box;
}

std::vector<int> Partition::owners_of(const Box& nodes) const {
  std::vector<int> ranks;
  if (nodes.empty()) return ranks;
  std::array<std::vector<int>, 3> met;
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<int>& cuts = cuts_[axis];
    const auto end = std::upper_bound(cuts.begin() + 1, cuts.end(), nodes.begin[axis]);
    auto part = static_cast<int>(end - cuts.begin()) - 1;
    for (; part < parts(axis) && cuts[part] < nodes.end[axis]; ++part) {
      if (cuts[part] < cuts[part + 1]) met[axis].push_back(part);
    }
  }
  for (const int z : met[2]) {
    for (const int y : met[1]) {
      for (const int x : met[0]) ranks.push_back((z * parts(1) + y) * parts(0) + x);
    }
  }
  return ranks;
}

Partition Partition::coarsened(const Mesh& fine, const Mesh& coarse) const {
  Partition result = *this;
  for (int axis = 0; axis < 3; ++axis) {
    for (int& cut : result.cuts_[axis]) cut = fine.axes[axis].cut_on(coarse.axes[axis], cut);
  }
  return result;
}

void Partition::join_pairs(int axis) {
  std::vector<int> distinct = cuts_[axis];
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  for (int& cut : cuts_[axis]) {
    const auto place = std::lower_bound(distinct.begin(), distinct.end(), cut);
    if ((place - distinct.begin()) % 2 == 1 && cut != distinct.back()) cut = *(place + 1);
  }
}

Partition Partition::gathered(const std::array<int, 3>& most_parts) const {
  Partition fewer = *this;
  for (int axis = 0; axis < 3; ++axis) {
    while (fewer.active_parts(axis) > most_parts[axis]) fewer.join_pairs(axis);
  }
  return fewer;
}

Partition Partition::moved(const std::function<int(int, int)>& place) const {
  Partition result = *this;
  for (int axis = 0; axis < 3; ++axis) {
    const int end = cuts_[axis].back();
    for (int& cut : result.cuts_[axis]) {
      if (cut > 0 && cut < end) cut = std::clamp(place(axis, cut), 0, end);
    }
  }
  return result;
}

Box LevelPlan::stored(int rank) const {
  const Box own = partition.owned(rank);
  return own.empty() ? Box{} : grow(own, halo, mesh.nodes());
}

Box LevelPlan::under(int rank) const { return mesh.nodes_on(coarse_mesh(), partition.owned(rank)); }

Box LevelPlan::coarse_footprint(int rank) const {
  return partition.owned(rank).empty() ? Box{} : grow(under(rank), halo, coarse_mesh().nodes());
}

int LevelPlan::coarse_layers(int depth, int points) const {
  const int q = *std::min_element(ratio.begin(), ratio.begin() + mesh.dimension());
  const int widest = *std::max_element(ratio.begin(), ratio.end());
  const int layers = std::max(ceil_div(depth + q - 1, q), ceil_div(depth + widest - 1, widest));
  return std::min(halo - spare_layers, layers + points - 2);
}

std::vector<LevelPlan> plan_levels(const Mesh& finest, const std::array<int, 3>& process_grid,
                                   int q, int coarsest_cells) {
  std::vector<Mesh> meshes{finest};
  std::vector<Ratio> ratios;
  for (;;) {
    const auto cells = meshes.back().cells();
    if (meshes.back().most_cells() <= std::max(coarsest_cells, q)) break;
    ratios.push_back(coarsening_ratio(cells, meshes.back().spacing(), q));
    meshes.push_back(meshes.back().coarsened(ratios.back()));
  }

  // One exchange then serves two colours, the residual and the restriction.
  const int halo = q + 2;
  const std::vector<Spread> spreads = cheapest_spreads(meshes, process_grid);
  std::vector<LevelPlan> levels{
      {finest, Partition(finest, process_grid).gathered(spreads[0].parts), halo}};
  for (std::size_t l = 1; l < meshes.size(); ++l) {
    LevelPlan& fine = levels.back();
    const Partition partition =
        fine.partition.coarsened(fine.mesh, meshes[l]).gathered(spreads[l].parts);
    fine.ratio = ratios[l - 1];
    fine.gathers = partition.active_ranks() < fine.partition.active_ranks();
    levels.push_back(
        {meshes[l], partition, halo + spreads[l].spare_layers, spreads[l].spare_layers});
  }
  for (LevelPlan& level : levels) {
    const Box nodes = level.mesh.nodes();
    level.overlaps = 1.0 * nodes.extent(0) * nodes.extent(1) * nodes.extent(2) >=
                     least_nodes_to_overlap * level.partition.active_ranks();
  }
  return levels;
}

}  // namespace minioc::detail
