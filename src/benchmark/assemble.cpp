#include "benchmark/assemble.hpp"

#include <cfloat>

#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>

#include "kernel/loop.hpp"
#include "kernel/random.hpp"

namespace minioc::detail {
namespace {

using Device = Kokkos::Device<ExecutionSpace, MemorySpace>;
using Matrix = KokkosSparse::CrsMatrix<double, int, Device, void, int>;
using Vector = Kokkos::View<double*, Device>;
using Indices = Kokkos::View<int*, Device>;

/// A slab at a time: the matrix of a whole grid would take more memory than the solver.
constexpr std::int64_t slab_nodes = 1 << 20;

struct FillVector {
  Numbering global;
  Numbering columns;
  Vector vector;
  Field<double> field;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    field.set(Node::at(i, j, k), 0, vector(columns(i, j, k)) = random_at(0, global(i, j, k)));
  }
};

struct FillRow {
  Coefficient<double> kappa;
  Kokkos::Array<double, 3> spacing;
  int dimension;
  Numbering rows;
  Numbering columns;
  Indices starts;
  Indices indices;
  Vector values;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const int width = 2 * dimension + 1;
    const auto centre = static_cast<int>(rows(i, j, k)) * width;
    starts(rows(i, j, k) + 1) = centre + width;
    indices(centre) = static_cast<int>(columns(i, j, k));
    int entry = centre;
    for (int axis = 0; axis < dimension; ++axis) {
      for (int side = -1; side <= 1; side += 2) {
        Kokkos::Array<int, 3> to{{i, j, k}};
        to[axis] += side;
        const double here = kappa(i, j, k);
        const double there = kappa(to[0], to[1], to[2]);
        const double edge = 2 * here * there / (here + there) / squared(spacing[axis]);
        indices(++entry) = static_cast<int>(columns(to[0], to[1], to[2]));
        values(entry) = -edge;
        values(centre) += edge;
      }
    }
  }
};

template <class Stencil>
struct LargestDifference {
  Stencil stencil;
  double factor;
  Field<double> field;
  Numbering rows;
  Vector product;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    const double by_stencil = factor * diffuse(stencil, field, 0, Node::at(i, j, k));
    const double difference = magnitude(product(rows(i, j, k)) - by_stencil);
    most = greater(most, difference >= 0 ? difference : DBL_MAX);  // NaN is a mismatch
  }
};

}  // namespace

double stencil_mismatch(const Discretization& problem, const Coefficient<double>& kappa) {
  const Subgrid& grid = problem.grid;
  const Box own = intersect(grid.owned, grid.unknowns);
  const int across = grid.dimension - 1;
  const auto spacing = grid.plan.mesh.spacing();
  if (kappa.varies()) kappa.field().fill_halo();
  if (problem.diffusion.varies()) problem.diffusion.memory().fill_halo();
  std::array<double, 2> most{};  // the difference, and the product

  const auto thickness = static_cast<int>(1 + slab_nodes * own.extent(across) / (own.count() + 1));
  for (int start = own.begin[across]; !own.empty() && start < own.end[across]; start += thickness) {
    Box rows = own;
    rows.begin[across] = start;
    rows.end[across] = std::min(start + thickness, own.end[across]);
    const Box columns = grow(rows, 1, grid.nodes);
    const auto row_count = static_cast<int>(rows.count());
    const int entries = row_count * (2 * grid.dimension + 1);

    const OwnedField<double> field("assembly check", columns);
    const FillVector x{Numbering(grid.nodes), Numbering(columns),
                       Vector("miniOC::Assembly::x", columns.count()), field};
    for_each_node(grid.context, "miniOC::Assembly::vector", columns, x);
    const FillRow fill{kappa,
                       {{spacing[0], spacing[1], spacing[2]}},
                       grid.dimension,
                       Numbering(rows),
                       x.columns,
                       Indices("miniOC::Assembly::starts", row_count + 1),
                       Indices("miniOC::Assembly::indices", entries),
                       Vector("miniOC::Assembly::values", entries)};
    for_each_node(grid.context, "miniOC::Assembly::rows", rows, fill);
    const Matrix matrix("miniOC::Assembly::matrix", row_count, static_cast<int>(columns.count()),
                        entries, fill.values, fill.starts, fill.indices);
    const Vector product("miniOC::Assembly::product", row_count);
    KokkosSparse::spmv("N", 1.0, matrix, x.vector, 0.0, product);

    problem.diffusion.visit([&](const auto& stencil) {
      using Difference = LargestDifference<std::decay_t<decltype(stencil)>>;
      for (int part = 0; part < 2; ++part) {
        const Difference body{stencil, part == 0 ? problem.unit : 0, field, fill.rows, product};
        most[part] =
            std::max(most[part], reduce_nodes<Kokkos::Max<double>>(
                                     grid.context, "miniOC::Assembly::compare", rows, body));
      }
    });
  }
  grid.context.world.max(most.data(), 2);
  return most[0] / most[1];
}

}  // namespace minioc::detail
