// The two tile kernels alone, against their stages launched one by one.

#include "multigrid/teams/tiles.hpp"

#include <gtest/gtest.h>

#include "kernel/fill.hpp"
#include "multigrid/hierarchy.hpp"
#include "multigrid/products.hpp"
#include "multigrid/smoothers/red_black.hpp"
#include "support/level.hpp"

namespace minioc::detail {
namespace {

struct TileCase {
  const char* name;
  Mesh mesh;
  bool everything_varies;
};

/// Other cells would coarsen along one axis only.
Mesh of_squares(int along_x, int along_y, const OpenFaces& open = {}) {
  return Mesh(Grid{{along_x, along_y, 0}, {1, 1.0 * along_y / along_x, 1}}, open);
}

/// The first takes the plain kernels. All but the last have a tile with others on every side.
std::vector<TileCase> tile_cases() {
  const OpenFaces open{true, false, true, true};
  return {{"fixed walls", of_squares(256, 64), false},
          {"short last cells", of_squares(251, 61), false},
          {"open walls", of_squares(250, 57, open), false},
          {"varying data", of_squares(244, 58), true},
          {"less than a tile", of_squares(10, 9, open), true}};
}

/// A level with a random system, and the next coarser one with a random correction.
template <class Real>
class TwoLevels {
 public:
  explicit TwoLevels(const TileCase& given)
      : hierarchy_(context_, plan_levels(given.mesh, {1, 1, 1}, 2, 2)),
        fine(hierarchy_.grids[0]),
        coarse(hierarchy_.grids[1]),
        transfer(hierarchy_.transfers[0]) {
    // The couplings are about as large as the diagonal, so that a wrong one shows.
    const double conductance = 1 / squared(given.mesh.spacing()[0]);
    fine.over_relaxation = Real{1.125};
    fine.diffusion = Diffusion<Real>::uniform(given.mesh, 1);
    fine.observation.make_constant(static_cast<Real>(conductance));
    vary(fine.actuation, conductance);
    if (given.everything_varies) {
      vary(fine.observation, conductance);
      vary(fine.reaction, conductance);
      const OwnedField<Real> edges("edges", fine.grid, 2);
      randomize(edges, fine.grid.nodes, conductance / 4, conductance);
      fine.diffusion = Diffusion<Real>::of_edges(given.mesh, edges);
    }
    randomize(fine.rhs(), fine.grid.unknowns, -conductance, conductance);
    randomize(coarse.correction(), coarse.grid.unknowns, -1, 1);
  }

 private:
  void randomize(const Field<Real>& field, const Box& nodes, double low, double high) {
    Subgrid& grid = *field.part().storage->grid;
    const OwnedField<double> values("values", grid, field.components());
    Pass pass(grid, Operation::setup, nodes);
    pass.add(test::RandomValues{values, ++seed_, low, high});
    pass.add(Copy<double, Real>{values, field}).run();
  }
  void vary(OwnedCoefficient<Real>& coefficient, double most) {
    coefficient.make_varying("coefficient", fine.grid);
    randomize(coefficient.field(), fine.grid.unknowns, 0, most);
  }

  Context context_;
  Hierarchy hierarchy_;
  std::uint64_t seed_ = 0;

 public:
  Level<Real> fine;
  Level<Real> coarse;
  Transfer& transfer;
};

/// At all nodes, so that a write to a fixed one shows too.
template <class Real>
void expect_equal_but_for_rounding(const Field<Real>& field, const Field<Real>& expected) {
  const Box& nodes = field.part().storage->grid->nodes;
  for (int c = 0; c < 2; ++c) {
    const std::vector<double> values = test::values_in(field, nodes, c);
    const std::vector<double> wanted = test::values_in(expected, nodes, c);
    const double scale = *std::max_element(wanted.begin(), wanted.end());
    ASSERT_GT(scale, 0);
    for (std::size_t n = 0; n < values.size(); ++n) {
      ASSERT_NEAR(values[n], wanted[n], 16 * std::numeric_limits<Real>::epsilon() * scale)
          << "component " << c << " of node " << n;
    }
  }
}

template <class Real>
void expect_tiles_to_match_their_stages(const TileCase& given) {
  SCOPED_TRACE(testing::Message() << given.name << ", " << sizeof(Real) << " bytes a number");
  TwoLevels<Real> tiled(given);
  TwoLevels<Real> staged(given);
  ASSERT_TRUE(tiled.transfer.halves_every_axis());
  Pass in_tiles(tiled.fine.grid, Operation::descend);
  Pass in_stages(staged.fine.grid, Operation::descend);
  RedBlack<Real> smoother(staged.fine);

  add_descent_in_tiles(in_tiles, tiled.fine, tiled.transfer, tiled.coarse.rhs());
  tiled.transfer.run_and_gather(in_tiles);
  smoother.smooth(in_stages, Guess::zero);
  const Field<Real> residual = add_residual(in_stages, staged.fine, true, true);
  staged.transfer.restrict(in_stages, residual, staged.coarse.rhs(), Restricted::red_load);
  expect_equal_but_for_rounding(tiled.coarse.rhs(), staged.coarse.rhs());

  add_ascent_in_tiles(in_tiles, tiled.fine, tiled.transfer, tiled.coarse.correction());
  in_tiles.run();
  staged.transfer.add_interpolation(in_stages, staged.coarse.correction(), staged.fine.correction(),
                                    black);
  smoother.smooth(in_stages, Guess::black);
  in_stages.run();
  expect_equal_but_for_rounding(tiled.fine.correction(), staged.fine.correction());
}

TEST(Tiles, GoDownAndUpAsTheirStagesDo) {
  for (const TileCase& given : tile_cases()) {
    expect_tiles_to_match_their_stages<float>(given);
    expect_tiles_to_match_their_stages<double>(given);
  }
}

// One rank has no halo, so there a reach that is too short changes no result.
TEST(Tiles, DeclareEachFieldOnceAndAsFarAsTheirPartsReach) {
  test::OneLevel one(Grid{{8, 8, 0}}, false);
  const OwnedField<double> from("from", one.grid, 2);
  const OwnedField<double> to("to", one.grid, 2);
  Access access;
  const DeclaringTile<double> tile{access, 4, 1};
  const Field<double> window = DeclaringTile<double>::window();
  tile.run(Copy<double>{from, window}, false, 2);
  tile.run(Copy<double>{from, window}, true, 1);
  tile.run_coarse(Copy<double>{window, to});

  ASSERT_EQ(access.end() - access.begin(), 2);
  const Use& read = access.begin()[0];
  const Use& write = access.begin()[1];
  EXPECT_TRUE(read.part == from.part() && read.kind == Use::Kind::around);
  EXPECT_EQ(read.reach, 3);
  EXPECT_TRUE(write.part == to.part() && write.kind == Use::Kind::write);
  EXPECT_EQ(access.flops(), 2 * (2 + 2 + 1));  // two components of four fine nodes and a coarse one
}

}  // namespace
}  // namespace minioc::detail
