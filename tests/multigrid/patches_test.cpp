// The exact solves on patches, and the cycle that has them.

#include <gtest/gtest.h>

#include <set>

#include "kernel/fill.hpp"
#include "krylov/dot.hpp"
#include "multigrid/patches/entries.hpp"
#include "multigrid/patches/held_couplings.hpp"
#include "multigrid/patches/patch_multigrid.hpp"
#include "multigrid/products.hpp"
#include "solver/engine.hpp"
#include "support/level.hpp"
#include "support/multigrid.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

/// `inside` on a shell about a point, and `outside` elsewhere.
struct Shell {
  static constexpr const char* label = "test::shell";
  Field<double> field;
  double least_radius, greatest_radius;
  double inside, outside;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const double radius = sqrt(1.0 * (squared(n.i() - 9) + squared(n.j - 7) + squared(n.k)));
    field.set(n, 0, radius >= least_radius && radius < greatest_radius ? inside : outside);
  }
  void declare(Access& access) const { access.writes(field); }
};

/// The levels of a problem with some open walls.
class Levels {
 public:
  Levels(const Grid& grid, const Data& diffusion) : solver_(grid, problem(diffusion), options()) {
    solver_.engine().prepare();
  }

  Hierarchy& hierarchy() { return solver_.engine().hierarchy(); }
  Subgrid& grid() { return hierarchy().grids[0]; }
  const Level<double>& finest() { return test::multigrid_in_double(solver_).level(0); }

  /// The top one, with random coefficients.
  PatchLevel random_top() {
    PatchLevel top(finest());
    Pass pass(grid(), Operation::setup);
    std::uint64_t seed = 1;
    for (OwnedCoefficient<double>* coefficient :
         {&top.actuation, &top.observation, &top.reaction}) {
      coefficient->make_varying("coefficient", grid());
      pass.add(test::RandomValues{coefficient->field(), ++seed, 0, 3});
    }
    pass.run();
    top.reserve_entries();
    write_volumes(top, hierarchy());
    write_entries(top);
    return top;
  }

 private:
  static Problem problem(const Data& diffusion) {
    Problem problem;
    problem.alpha = 1;
    problem.diffusion = diffusion;
    problem.walls.x_low = problem.walls.y_high = Wall::insulated();
    return problem;
  }
  static Options options() {
    Options options;
    options.precision = Precision::full;
    return options;
  }

  Solver solver_;
};

double norm_of(Subgrid& grid, const Field<double>& v, const Field<double>& weights = {}) {
  Pass pass(grid, Operation::krylov);
  return std::sqrt(sum_over_all_ranks(pass, Dot<double>{v, v, weights})[0]);
}

/// Of the rhs less the top level's product with its correction.
double residual_of(const Level<double>& top, const Field<double>& weights) {
  Pass pass(top.grid, Operation::residual);
  const Field<double> residual = add_residual(pass, top, false, false);
  pass.run();
  return norm_of(top.grid, residual, weights);
}

const std::array<Grid, 2> uneven_grids{Grid{{45, 38, 0}}, Grid{{13, 18, 11}}};

TEST(Dissection, NumbersEachNodeOnceAndFillsFarLessThanABand) {
  constexpr int side = 127;
  std::vector<Offset> square;
  square.reserve(std::size_t{side} * side);
  for (int number = 0; number < side * side; ++number)
    square.push_back({number % side, number / side, 0});
  Dissection plan({2, true, false});
  plan.add_patch(square);

  std::set<std::pair<int, int>> distinct;
  for (const Offset node : plan.nodes) distinct.emplace(node.i, node.j);
  EXPECT_EQ(distinct.size(), square.size());
  EXPECT_EQ(plan.nodes.size(), square.size());
  EXPECT_LT(plan.factors, side * side * side / 5);
}

TEST(Tiling, LeavesNoTileLongerThanAsked) {
  for (const int nodes : {1, 9, 10, 11, 21, 22, 100}) {
    const Tiling tiling({{1, 0, 0}, {1 + nodes, 1, 1}}, 10);
    EXPECT_EQ(tiling.axes() == 0, nodes <= 10);
    for (const Tiling& either : {tiling, tiling.shifted(1, 2), tiling.shifted(3, 4)}) {
      for (int i = 1, run = 0; i <= nodes; ++i) {
        run = either.has_plane_within(0, i, 0, 0) ? 0 : run + 1;
        ASSERT_LE(run, 10) << nodes;
        if (run > 1) {
          ASSERT_EQ(either.tile_of(0, i), either.tile_of(0, i - 1)) << nodes;
        }
      }
    }
  }
}

TEST(Cover, LeavesNoNodeOutOfAllTilings) {
  for (const Box& nodes : {Box{{0, 1, 0}, {70, 50, 1}}, Box{{1, 0, 1}, {50, 70, 30}}}) {
    const Tiling first(nodes, 24);
    int left_out = 0;
    for (int number = 0; number < nodes.count(); ++number) {
      const int i = nodes.begin[0] + number % nodes.extent(0);
      const int j = nodes.begin[1] + number / nodes.extent(0) % nodes.extent(1);
      const int k = nodes.begin[2] + number / nodes.extent(0) / nodes.extent(1);
      bool is_held = false;
      for (int tiling = 0; tiling <= first.axes(); ++tiling)
        is_held = is_held || Cover(first, tiling, 2).holds(i, j, k);
      left_out += is_held ? 0 : 1;
    }
    EXPECT_EQ(left_out, 0);
  }
}

struct OnPatches {
  static constexpr const char* label = "test::on_patches";
  Field<double> chosen;
  Tiling tiling;
  Field<double> weights;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const double weight = tiling.has_plane_within(0, n.i(), n.j, n.k) ? 0 : chosen(n);
    set_pair(weights, n, {weight, weight});
  }
  void declare(Access& access) const { access.reads(chosen).writes(weights); }
};

TEST(ParallelPatchSolver, LeavesNoResidualOnItsPatches) {
  for (const Grid& geometry : uneven_grids) {
    for (const int tile : {7, 100}) {
      Levels levels(geometry, test::inclusion(30));
      Subgrid& grid = levels.grid();
      const PatchLevel top = levels.random_top();
      const Tiling tiling(grid.unknowns, tile);
      const OwnedField<double> chosen("chosen", grid);
      const OwnedField<double> on_patches("on patches", grid, 2);
      Pass pass(grid, Operation::setup);
      pass.add(Shell{chosen, 3, 14, 1, 0}).add(OnPatches{chosen, tiling, on_patches});
      pass.add(test::RandomValues{top.rhs(), 7}).run();

      if (grid.active()) {
        PatchSolver solver(grid, top.pattern, Cover(tiling, 0, 0));
        solver.factor(top.entries, chosen);
        solver.solve(top.rhs(), top.correction());
      }
      EXPECT_LT(residual_of(top, on_patches), 1e-6 * norm_of(grid, top.rhs(), on_patches));
      EXPECT_EQ(norm_of(grid, top.correction()), norm_of(grid, top.correction(), on_patches));
    }
  }
}

TEST(ParallelGalerkinEntries, AreThoseOfTheThreeProducts) {
  for (const Grid& geometry : uneven_grids) {
    for (const Data& diffusion : {Data(1.0), test::inclusion(1e3)}) {
      Levels levels(geometry, diffusion);
      Transfer& transfer = levels.hierarchy().transfers[0];
      const PatchLevel top = levels.random_top();
      const PatchLevel coarse(levels.hierarchy().grids[1]);
      write_volumes(coarse, levels.hierarchy());
      Pass on_coarse(coarse.grid, Operation::setup);
      if (top.grid.active()) {
        write_galerkin_entries(top, transfer, coarse);
        on_coarse.add(test::RandomValues{coarse.correction(), 9}).run();
        Pass pass(top.grid, Operation::setup);
        transfer.add_interpolation(pass.add(Fill<double>{top.correction()}), coarse.correction(),
                                   top.correction());
        add_product<double>(pass, top, top.correction(), top.scratch());
        transfer.restrict(pass, top.scratch(), coarse.rhs());
      }
      coarse.with_matrix([&](const auto& matrix) {
        on_coarse.add(HeldResidual<std::decay_t<decltype(matrix)>>{
            {matrix, coarse.correction(), coarse.lag, coarse.rhs()},
            Coefficient(1.0),
            coarse.scratch()});
      });
      on_coarse.run();
      EXPECT_LT(norm_of(coarse.grid, coarse.scratch()), 1e-13 * norm_of(coarse.grid, coarse.rhs()));
    }
  }
}

// The profile counts the traffic of each of a field's components.
TEST(GalerkinEntries, MayBeProfiledIn3D) {
  Levels levels(uneven_grids[1], 1.0);
  Context& context = levels.grid().context;
  context.profile.start(levels.hierarchy().levels());
  const PatchLevel coarse(levels.hierarchy().grids[1]);
  Pass(coarse.grid, Operation::setup).add(Fill<double>{coarse.entries}).run();
  EXPECT_GE(context.profile.at(Operation::setup, 1).bytes,
            sizeof(double) * coarse.entries.components() * coarse.grid.unknowns.count());
}

/// Of GMRES to a drop of 1e-6, where a and b are large on these shells alone.
int steps_with_shells(Shell actuation, Shell observation) {
  Levels levels(Grid{{200, 180, 0}}, 1.0);
  Subgrid& grid = levels.grid();
  PatchMultigrid multigrid(levels.hierarchy(), levels.finest());
  Level<double>& top = multigrid.top();
  const OwnedField<double> rhs("rhs", grid, 2);
  const OwnedField<double> weights("weights", grid, 2);
  const OwnedField<double> change("change", grid, 2);
  actuation.field = top.actuation.field();
  observation.field = top.observation.field();
  Pass pass(grid, Operation::setup);
  pass.add(actuation).add(observation).run();
  multigrid.linearize();
  write_row_weights(top, weights);
  pass.add(test::RandomValues{rhs, 3}).run();

  Gmres<double> gmres(grid, 2, Operation::krylov);
  const Gmres<double>::System system{
      [&](const Field<double>& v, const Field<double>& z) { multigrid.precondition(v, z); },
      [&](Pass& to, const Field<double>& z, const Field<double>& product) {
        add_product(to, top, z, product);
      },
      weights};
  return gmres.solve(system, rhs, change, {1e-6, 30}).steps;
}

// As where the state is held on a curve, by a control that is free only beside it.
TEST(ParallelPatchMultigrid, CopesWithLargeCouplingsOnThinSetsSideBySide) {
  EXPECT_LE(steps_with_shells({{}, 120, 121.5, 10, 1e-6}, {{}, 122, 123, 10, 1e-6}), 10);
}

// As where the state touches its bound at one node, and the control is free only far from it.
TEST(ParallelPatchMultigrid, CopesWithALargeCouplingThatIsAnsweredFromAfar) {
  EXPECT_LE(steps_with_shells({{}, 120, 121.5, 10, 1e-12}, {{}, 0, 0.5, 1e8, 1e-9}), 10);
}

}  // namespace
}  // namespace minioc::detail
