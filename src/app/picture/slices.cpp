#include "app/picture/slices.hpp"

#include <algorithm>
#include <cmath>

namespace minioc::app {
namespace {

// In pixels.
constexpr int longest_side = 420;
constexpr int shortest_side = 140;

int nearest_node(int pixel, int pixels, int cells) {
  return static_cast<int>(std::lround((pixel + 0.5) * cells / pixels));
}

/// The pixels of this rank's nodes; the others are zero.
std::vector<double> local_pixels(const Solver& solver, Quantity quantity, int width, int height) {
  std::vector<double> pixels(static_cast<std::size_t>(width) * height);
  const Grid& grid = solver.grid();
  const Box local = solver.local_nodes();
  const auto owns = [&](int axis, int index) {
    return local.begin.at(axis) <= index && index < local.end.at(axis);
  };
  const int k = middle_plane(grid);
  if (local.empty() || !owns(2, k)) return pixels;
  std::vector<double> row(local.extent(0));
  for (int y = 0; y < height; ++y) {
    const int j = nearest_node(y, height, grid.cells[1]);
    if (!owns(1, j)) continue;
    solver.read(quantity, {{local.begin[0], j, k}, {local.end[0], j + 1, k + 1}}, row.data());
    for (int x = 0; x < width; ++x) {
      const int i = nearest_node(x, width, grid.cells[0]);
      if (owns(0, i)) pixels[y * width + x] = row[i - local.begin[0]];
    }
  }
  return pixels;
}

/// The first and the last pixel of those that lie within half a cell of a node.
std::array<int, 2> pixels_near(int node, int pixels, int cells) {
  const auto pixel_at = [&](double place) {
    return std::clamp(static_cast<int>(place * pixels / cells), 0, pixels - 1);
  };
  return {pixel_at(node - 0.5), pixel_at(node + 0.5)};
}

/// Every node of this rank is looked at, since a bound may hold the state at just one.
void mark_held_nodes(const Solver& solver, Slices& slices) {
  slices.held.resize(slices.state.size());
  const Box local = solver.local_nodes();
  if (local.empty()) return;
  std::vector<double> row(local.extent(0));
  for (int k = local.begin[2]; k < local.end[2]; ++k) {
    for (int j = local.begin[1]; j < local.end[1]; ++j) {
      solver.read(Quantity::multiplier, {{local.begin[0], j, k}, {local.end[0], j + 1, k + 1}},
                  row.data());
      const auto [bottom, top] = pixels_near(j, slices.height, slices.grid.cells[1]);
      for (int n = 0; n < local.extent(0); ++n) {
        if (!(std::abs(row[n]) > 0)) continue;
        const auto [left, right] =
            pixels_near(local.begin[0] + n, slices.width, slices.grid.cells[0]);
        for (int y = bottom; y <= top; ++y) {
          for (int x = left; x <= right; ++x) {
            double& held = slices.held[y * slices.width + x];
            held = std::max(held, row[n] > 0 ? held_at_upper : held_at_lower);
          }
        }
      }
    }
  }
}

}  // namespace

Slices gather_slices(const Solver& solver, bool bounds_state, const Communicator& communicator) {
  const Grid& grid = solver.grid();
  const auto side = [&](int axis) {
    const double share = grid.size.at(axis) / std::max(grid.size[0], grid.size[1]);
    return std::max(shortest_side, static_cast<int>(std::lround(share * longest_side)));
  };
  const auto gather = [&](Quantity quantity) {
    std::vector<double> pixels;
    communicator.agree([&] { pixels = local_pixels(solver, quantity, side(0), side(1)); });
    communicator.sum(pixels.data(), static_cast<int>(pixels.size()));
    return pixels;
  };
  Slices slices{grid,
                side(0),
                side(1),
                gather(Quantity::control),
                gather(Quantity::state),
                gather(Quantity::active_set)};
  if (bounds_state) {
    communicator.agree([&] { mark_held_nodes(solver, slices); });
    communicator.max(slices.held.data(), static_cast<int>(slices.held.size()));
  }
  return slices;
}

}  // namespace minioc::app
