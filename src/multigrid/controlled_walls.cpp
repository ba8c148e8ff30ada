#include "multigrid/controlled_walls.hpp"

#include <cmath>

#include "problem/walls.hpp"

namespace minioc::detail {
namespace {

/// With these, a cycle gains as much as it does without such walls.
constexpr int strip_layers = 4;
constexpr int strip_sweeps = 6;
/// Sweeps spread a residual over the root of so many times their number, in layers.
constexpr int spread_of_a_sweep = 5;
/// What the wide strips of all walls may cost, in sweeps of the whole level.
constexpr double cost_of_wide_strips = 1;
/// A wide strip is swept so often that it must stay in a cache.
constexpr std::int64_t most_nodes_of_wide_strip = 29000;
/// Of a flux control's coupling over the diffusion's, on the level. A weaker one needs no strip.
constexpr double strong_coupling = 1e-2;

/// The wall's part, which is what a node has more than the next one inwards, is conductance^2
/// thickness / (alpha + weight depth). An average has taken it with the interpolation's weight
/// across the wall, where the square is due, and has kept the finer wall's depth.
template <class A>
struct MendBesideWall {
  static constexpr const char* label = "miniOC::Multigrid::state_walls";
  A matrix;
  int face;
  bool has_next;
  double weight;
  double more_depth;  ///< Over the thickness.

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const Field<typename A::Scalar>& actuation = matrix.actuation.field();
    const double own = actuation(n);
    const double rest = has_next ? lesser<double>(own, actuation(n.moved(inward_from(face)))) : 0;
    const double part = weight * (own - rest);
    if (!(part > 0)) return;
    const double square = squared(conductance_to_wall(matrix.stencil, n, face));
    const double mended = square / (square / part + more_depth * matrix.observation(n));
    actuation.set(n, 0, static_cast<typename A::Scalar>(rest + (square > 0 ? mended : 0)));
  }
  void declare(Access& access) const {
    matrix.declare_coefficients(
        access.reads_neighbours(matrix.actuation).writes(matrix.actuation.field()));
  }
};

/// From a wall to the nodes beside it.
double first_cell(const Mesh& mesh, int face) {
  const Axis& axis = mesh.axes[face / 2];
  const int node = face % 2 == 0 ? 0 : axis.cells - 1;
  return axis.position(node + 1) - axis.position(node);
}

/// Of one among so many `walls`.
int layers_of_wide_strip(const Subgrid& grid, int face, double walls) {
  const int across = grid.unknowns.extent(face / 2);
  const double affordable = std::cbrt(spread_of_a_sweep * cost_of_wide_strips * across / walls);
  const std::int64_t cached = most_nodes_of_wide_strip / (grid.unknowns.count() / across) - 1;
  return static_cast<int>(std::max<double>(strip_layers, std::min<double>(affordable, cached)));
}

}  // namespace

template <class Real>
ControlledWalls<Real>::ControlledWalls(const Hierarchy& hierarchy, const Discretization& finest)
    : to_relax_(hierarchy.levels()) {
  for (const ActiveWall& wall : finest.active.walls) {
    if (wall.control == Control::none) continue;
    sets_state_[wall.face] = wall.control == Control::state;
    for (const Subgrid& grid : hierarchy.grids) {
      const double h = grid.plan.mesh.spacing()[wall.face / 2];
      const double weight = wall.mean_weight + h * finest.mean_weight;
      to_relax_[grid.level][wall.face] =
          sets_state_[wall.face] ||
          weight * h * h > strong_coupling * wall.alpha * squared(finest.typical_kappa);
    }
  }
}

template <class Real>
void ControlledWalls<Real>::mend_average(const Level<Real>& fine, Level<Real>& coarse) {
  if (std::exchange(level_to_mend_, -1) != coarse.grid.level) return;
  const Mesh& mesh = coarse.grid.plan.mesh;
  for (int face = 0; face < 6; ++face) {
    if (!sets_state_[face]) continue;
    const Box layer = unknown_layer(mesh, face);
    const double before = first_cell(fine.grid.plan.mesh, face);
    const double now = first_cell(mesh, face);
    const int layers = coarse.grid.unknowns.extent(face / 2);
    const bool faces_another = sets_state_[face ^ 1];
    if (now == before || (layers == 1 && faces_another && face % 2 == 1)) continue;
    const double thickness = mesh.axes[face / 2].volume(layer.begin[face / 2]);
    coarse.with_jacobian([&](const auto& matrix) {
      const MendBesideWall<std::decay_t<decltype(matrix)>> stage{
          matrix, face, layers > (faces_another ? 2 : 1), before / now,
          (now - before) / (2 * thickness)};
      // By colours, so that it may read a neighbour.
      Pass(coarse.grid, Operation::linearize, layer).add(stage, red).add(stage, black).run();
    });
  }
}

template <class Real>
void ControlledWalls<Real>::relax(Relaxation<Real>& smoother, Subgrid& grid, Pass& earlier,
                                  Strips strips) const {
  const OpenFaces& faces = to_relax_[grid.level];
  const auto walls = static_cast<double>(std::count(faces.begin(), faces.end(), true));
  for (int face = 0; face < 6; ++face) {
    if (!faces[face]) continue;
    const int layers =
        strips == Strips::wide ? layers_of_wide_strip(grid, face, walls) : strip_layers;
    const int sweeps = std::max(strip_sweeps, layers * layers / spread_of_a_sweep);
    earlier.run();
    Pass pass(grid, Operation::ascend, grow(grid.plan.mesh.face(face), layers, grid.unknowns));
    for (int sweep = 0; sweep < sweeps; ++sweep) smoother.smooth(pass, Guess::given);
    pass.run();
  }
}

template class ControlledWalls<float>;
template class ControlledWalls<double>;

}  // namespace minioc::detail
