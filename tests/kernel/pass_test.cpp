#include "kernel/pass.hpp"

#include <gtest/gtest.h>

#include "device/events.hpp"
#include "kernel/fill.hpp"
#include "support/level.hpp"

namespace minioc::detail {
namespace {

struct Ramp {
  using Scalar = double;
  static constexpr const char* label = "test::ramp";
  Field<double> v;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    v.set(n, 0, 2.0 * lane_numbers<double, W>() + (n.i() + 3 * n.j + 7 * n.k));
  }
  void declare(Access& access) const { access.writes(v); }
};

/// Adds its neighbours ahead and behind along `by`. Whole numbers stay exact, in any order.
struct Spread {
  using Scalar = double;
  static constexpr const char* label = "test::spread";
  Field<double> v;
  Offset by;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    const auto value = v(n) + 2.0 * v(n.moved(by)) - v(n.moved({-by.i, -by.j, -by.k}));
    v.set(n, 0, value);
    return {{value}};
  }
  void declare(Access& access) const { access.reads(v).reads_neighbours(v).writes(v).flops(3); }
};

/// The same without a sum, which lets it join a batch.
struct QuietSpread : Spread {
  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    Spread::operator()(n);
  }
};

struct Turn {
  Offset by;
  Colour colour;
};

std::vector<Turn> turns(const Grid& grid, int count) {
  const Offset across = grid.dimension() == 3 ? Offset{0, 0, 1} : Offset{0, 1, 0};
  const std::vector<Turn> four{
      {across, red}, {{1, 0, 0}, black}, {{0, 1, 0}, red}, {across, black}};
  std::vector<Turn> all;
  all.reserve(count);
  for (int turn = 0; turn < count; ++turn) all.push_back(four[turn % four.size()]);
  return all;
}

/// The sum of each turn, by plain loops over the whole grid.
std::vector<double> by_plain_loops(const Grid& grid, int count) {
  const Numbering all(grid.nodes());
  const Numbering interior(grid.interior());
  std::vector<double> v(grid.nodes().count());
  const auto at = [&](Offset n, Offset by = {}, int side = 0) -> double& {
    return v[all(n.i + side * by.i, n.j + side * by.j, n.k + side * by.k)];
  };
  for (std::int64_t number = 0; number < grid.interior().count(); ++number) {
    const Offset n = interior.node(number);
    at(n) = n.i + 3 * n.j + 7 * n.k;
  }
  std::vector<double> sums;
  for (const Turn& turn : turns(grid, count)) {
    double& sum = sums.emplace_back();
    for (std::int64_t number = 0; number < grid.interior().count(); ++number) {
      const Offset n = interior.node(number);
      if (turn.colour.has(n.i, n.j, n.k))
        sum += at(n) += 2 * at(n, turn.by, 1) - at(n, turn.by, -1);
    }
  }
  return sums;
}

/// The same by one pass.
std::vector<double> by_a_pass(Subgrid& level, const std::vector<Turn>& turns) {
  const OwnedField<double> v("v", level);
  Pass pass(level, Operation::setup);
  pass.add(Ramp{v});
  std::vector<Sums<1>> sums;
  sums.reserve(turns.size());
  for (const Turn& turn : turns) sums.push_back(pass.sum(Spread{v, turn.by}, turn.colour));
  pass.run();
  std::vector<double> values;
  values.reserve(sums.size());
  for (const Sums<1>& sum : sums) values.push_back(sum.value());
  return values;
}

TEST(ParallelPass, IsItsStagesOneAfterTheOtherWithoutAnExchange) {
  for (const Grid& grid : {Grid{{9000, 70, 0}}, Grid{{333, 211, 0}}, Grid{{300, 70, 31}}}) {
    for (const bool fused : {false, MINIOC_ON_DEVICE == 0}) {
      test::OneLevel one(grid, fused);
      EXPECT_EQ(by_a_pass(one.grid, turns(grid, 4)), by_plain_loops(grid, 4))
          << grid.cells[0] << " cells, fused " << fused;
      EXPECT_EQ(one.exchanges(), 0);
    }
  }
}

TEST(Pass, TakesGridsOfAnyShape) {
  for (const Grid& grid : {Grid{{5, 4, 0}}, Grid{{9000, 7, 0}}, Grid{{1024, 512, 0}}}) {
    test::OneLevel one(grid, MINIOC_ON_DEVICE == 0);
    EXPECT_EQ(by_a_pass(one.grid, turns(grid, 4)), by_plain_loops(grid, 4)) << grid.cells[0];
  }
}

struct CountPlaces {
  Numbering numbering;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, std::int64_t& sum) const {
    sum += 1 + numbering(i, j, k);
  }
};

TEST(PlainLoop, TakesEachNodeOnce) {
  const test::OneLevel one({{4, 4, 0}}, false);
  for (const int width : {0, 1, 256, 257, 700}) {
    const Box box{{3, 1, 2}, {3 + width, 6, 5}};
    EXPECT_EQ(reduce_nodes<Kokkos::Sum<std::int64_t>>(one.context, "test::count", box,
                                                      CountPlaces{Numbering(box)}),
              box.count() * (box.count() + 1) / 2)
        << width;
  }
}

TEST(Pass, TakesVeryLongRowsInPanels) {
  const Grid grid{{50001, 31, 0}};
  test::OneLevel one(grid, MINIOC_ON_DEVICE == 0);
  EXPECT_EQ(by_a_pass(one.grid, turns(grid, 4)), by_plain_loops(grid, 4));
}

TEST(ParallelPass, TakesMoreStagesThanItsHaloOrItsMemoryServe) {
  for (const Grid& grid : {Grid{{133, 111, 0}}, Grid{{30, 27, 31}}}) {
    test::OneLevel one(grid, MINIOC_ON_DEVICE == 0);
    EXPECT_EQ(by_a_pass(one.grid, turns(grid, most_tasks + 2)),
              by_plain_loops(grid, most_tasks + 2));
  }
}

TEST(ParallelPass, IsTheSameWhetherItsExchangeOverlapsOrGoesAxisByAxis) {
  for (const Grid& grid : {Grid{{133, 111, 0}}, Grid{{60, 57, 61}}, Grid{{9, 8, 7}}}) {
    const std::vector<double> expected = by_plain_loops(grid, 12);
    for (const bool fused : {false, MINIOC_ON_DEVICE == 0}) {
      for (const bool overlaps : {false, true}) {
        test::OneLevel one(grid, fused, overlaps);
        EXPECT_EQ(by_a_pass(one.grid, turns(grid, 12)), expected)
            << grid.cells[0] << " cells, fused " << fused << ", overlaps " << overlaps;
      }
    }
  }
}

using Spreads = TeamKernel<TeamStage<Ramp, false>, TeamStage<QuietSpread, false>>;
const BatchKernel spreads{&Spreads::kind_of, &Spreads::launch};

TEST(ParallelBatch, KeepsItsPlaceAmongOtherLaunchesAndExchanges) {
  for (const Grid& grid : {Grid{{83, 71, 0}}, Grid{{20, 17, 21}}}) {
    test::OneLevel one(grid, false);
    one.context.traversal = Traversal::teams;
    one.context.profile.stop();
    const OwnedField<double> v("v", one.grid);
    const std::vector<Turn> all = turns(grid, 12);
    const std::vector<double> expected = by_plain_loops(grid, 12);
    one.context.in_batches(spreads, [&] {
      Pass pass(one.grid, Operation::setup);
      pass.add(Ramp{v}).run();
      for (int turn = 0; turn < 12; ++turn) {
        const Spread spread{v, all[turn].by};
        if (turn % 5 == 1) {
          const auto sum = pass.sum(spread, all[turn].colour);
          pass.run();
          EXPECT_EQ(sum.value(), expected[turn]) << turn;
        } else {
          pass.add(QuietSpread{spread}, all[turn].colour).run();
        }
      }
    });
  }
}

TEST(Batch, TakesMoreStepsThanItsListHoldsInFewLaunches) {
  constexpr int steps = 6000;
  test::OneLevel one(Grid{{4, 4, 0}}, false);
  one.context.traversal = Traversal::teams;
  one.context.profile.stop();
  const OwnedField<double> v("v", one.grid);
  const test::Events events = test::events_of([&] {
    one.context.in_batches(spreads, [&] {
      Pass pass(one.grid, Operation::setup);
      pass.add(Ramp{v}).run();
      // The centre gains 2 v(2, 1) - v(2, 3) = -1 each time.
      for (int step = 0; step < steps; ++step) pass.add(QuietSpread{{v, {0, -1, 0}}}, red).run();
    });
  });
  EXPECT_EQ(test::values_in(v, {{2, 2, 0}, {3, 3, 1}}), std::vector<double>{8 - steps});
  EXPECT_GT(events.launches, 1);
  EXPECT_LT(events.launches, 10);
}

TEST(Batch, DropsItsStepsWhenTheWorkThrows) {
  test::OneLevel one(Grid{{4, 4, 0}}, false);
  one.context.traversal = Traversal::teams;
  one.context.profile.stop();
  const OwnedField<double> v("v", one.grid);
  const auto fail = [&] {
    Pass(one.grid, Operation::setup).add(Ramp{v}).run();
    throw std::runtime_error("planted");
  };
  EXPECT_THROW(one.context.in_batches(spreads, fail), std::runtime_error);
  one.context.fence();
  EXPECT_EQ(test::values_in(v, {{2, 2, 0}, {3, 3, 1}}), std::vector<double>{0});
}

TEST(ParallelHalos, CarryOnlyTheLayersAndTheColourThatAreRead) {
  test::OneLevel one(Grid{{64, 60, 0}}, MINIOC_ON_DEVICE == 0);
  const OwnedField<double> v("v", one.grid, 2);
  Pass pass(one.grid, Operation::setup);
  pass.add(Fill<double>{v}).run();
  static_cast<void>(pass.sum(Spread{v.slice(1), {0, 1, 0}}, red));
  pass.run();

  const Box& owned = one.grid.owned;
  const std::int64_t black_nodes =
      count_by_parity(grow(owned, 1, one.grid.nodes), 1) - count_by_parity(owned, 1);
  std::array bytes{one.context.profile.at(Operation::halo, 0).bytes, 8.0 * black_nodes};
  one.context.world.sum(bytes.data(), 2);
  EXPECT_EQ(bytes[0], bytes[1]);
}

TEST(ParallelHalos, AreExchangedWhenTheyAreTooShallowAndOnlyThen) {
  test::OneLevel one(Grid{{64, 60, 0}}, MINIOC_ON_DEVICE == 0);
  const OwnedField<double> v("v", one.grid);
  const int an_exchange = one.grid.is_split ? 1 : 0;
  Pass pass(one.grid, Operation::setup);
  const auto spread = [&](Colour colour) {
    static_cast<void>(pass.sum(Spread{v, {0, 1, 0}}, colour));
    pass.run();
  };
  pass.add(Ramp{v}).run();
  spread(red);
  EXPECT_EQ(one.exchanges(), an_exchange);
  spread(red);  // reads the black halo, which is as it was
  EXPECT_EQ(one.exchanges(), an_exchange);
  spread(black);
  EXPECT_EQ(one.exchanges(), 2 * an_exchange);
  pass.add(Fill<double>{v}).widen(1).run();
  spread(red);
  EXPECT_EQ(one.exchanges(), 2 * an_exchange);
}

TEST(Sums, AreReadOnlyBetweenTheirRunAndTheNext) {
  test::OneLevel one(Grid{{8, 8, 0}}, false);
  const OwnedField<double> v("v", one.grid);
  Pass pass(one.grid, Operation::setup);
  const Sums<1> sum = pass.add(Fill<double>{v, 1}).sum(Spread{v, {1, 0, 0}}, red);
  EXPECT_THROW(sum.value(), std::logic_error);
  pass.run();
  EXPECT_EQ(sum.value(), 2 * 25 + 4 - 2 * 4);  // Four red nodes lie at each end of x.
  pass.run();
  EXPECT_THROW(sum.value(), std::logic_error);
}

}  // namespace
}  // namespace minioc::detail
