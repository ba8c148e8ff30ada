#include "multigrid/galerkin.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "kernel/fill.hpp"
#include "solver/engine.hpp"
#include "support/level.hpp"
#include "support/multigrid.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

using Vector = std::vector<double>;

struct OneAt {
  static constexpr const char* label = "test::one_at";
  Field<double> field;
  Offset node;
  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    field.set(n, 0, n.i() == node.i && n.j == node.j && n.k == node.k ? 1 : 0);
  }
  void declare(Access& access) const { access.writes(field); }
};

template <class Stencil>
struct ApplyStencil {
  static constexpr const char* label = "test::apply";
  Stencil stencil;
  Field<double> v;
  Field<double> product;
  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    product.set(n, 0, diffuse(stencil, v, 0, n));
  }
  void declare(Access& access) const { declare_diffuse(access.writes(product), stencil, v); }
};

Vector times_operator(const Level<double>& level, const Field<double>& v) {
  const OwnedField<double> product("product", level.grid);
  Pass pass(level.grid, Operation::setup);
  level.diffusion.visit([&](const auto& stencil) {
    pass.add(ApplyStencil<std::decay_t<decltype(stencil)>>{stencil, v, product});
  });
  pass.run();
  return test::values_in(product, level.grid.unknowns);
}

// The columns of P, of L P and of the coarse operator are taken one by one, and multiplied out
// here.
TEST(Galerkin, IsTheExplicitProduct) {
  for (const Grid& grid : {Grid{{13, 10, 0}}, Grid{{13, 11, 0}}, Grid{{7, 6, 8}}}) {
    Problem data = test::example2(1e-4, 0);
    data.diffusion = test::inclusion(1e3);
    if (grid.cells[0] % 2 == 1 && grid.cells[1] % 2 == 1) {
      data.walls.all = Wall::insulated();
      data.walls.y_low = Wall{};
    }
    Options options;
    options.precision = Precision::full;
    const Solver solver(grid, data, options, Communicator::self());
    solver.engine().prepare();
    Hierarchy& hierarchy = solver.engine().hierarchy();
    Multigrid<double>& multigrid = test::multigrid_in_double(solver);
    const Level<double>& fine = multigrid.level(0);
    const Level<double>& coarse = multigrid.level(1);

    const OwnedField<double> unit("unit", coarse.grid);
    const OwnedField<double> shape("shape", fine.grid);
    std::vector<Vector> p;
    std::vector<Vector> l_p;
    std::vector<Vector> product;
    for (int column = 0; column < coarse.grid.unknowns.count(); ++column) {
      Pass(coarse.grid, Operation::setup)
          .add(OneAt{unit, Numbering(coarse.grid.unknowns).node(column)})
          .run();
      Pass pass(fine.grid, Operation::setup);
      hierarchy.transfers[0].add_interpolation<double>(pass.add(Fill<double>{shape}), unit, shape);
      pass.run();
      p.push_back(test::values_in(shape, fine.grid.unknowns));
      l_p.push_back(times_operator(fine, shape));
      product.push_back(times_operator(coarse, unit));
    }
    for (std::size_t row = 0; row < p.size(); ++row) {
      Vector share = p[row];
      for (std::size_t n = 0; n < share.size(); ++n) {
        const Offset at = Numbering(fine.grid.unknowns).node(n);
        for (int axis = 0; axis < grid.dimension(); ++axis)
          share[n] *= fine.grid.plan.mesh.axes[axis].volume(at[axis]);
      }
      const double volume = std::accumulate(share.begin(), share.end(), 0.0);
      for (std::size_t column = 0; column < p.size(); ++column) {
        const double entry =
            std::inner_product(share.begin(), share.end(), l_p[column].begin(), 0.0);
        ASSERT_NEAR(product[column][row], entry / volume, 1e-12 * product[row][row])
            << row << ", " << column;
      }
    }
  }
}

}  // namespace
}  // namespace minioc::detail
