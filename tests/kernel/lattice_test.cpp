#include "kernel/traversal/lattice.hpp"

#include <gtest/gtest.h>

#include <climits>
#include <set>

namespace minioc::detail {
namespace {

std::multiset<std::array<int, 3>> nodes_of(const Lattice& lattice) {
  std::multiset<std::array<int, 3>> found;
  for (std::int64_t thread = 0; thread < lattice.size(); ++thread) {
    const Run run = lattice.run_of(thread);
    for (Node n = run.first; n.half_i + n.ahead < run.end; n.ahead += run.step) {
      EXPECT_EQ(n.ahead % 2, 0);
      found.insert({n.i(), n.j, n.k});
    }
  }
  return found;
}

TEST(IndexDivisor, IsExactOnBothSidesOfTheLargestMultiples) {
  for (const int divisor : {1, 2, 3, 7, 641, 1024, 1025, 46341, (1 << 30) + 1, INT_MAX}) {
    const int multiple = INT_MAX / divisor * divisor;
    for (const int number : {0, divisor - 1, divisor, multiple - 1, multiple, INT_MAX}) {
      const auto [quotient, remainder] = IndexDivisor(divisor).divide(number);
      EXPECT_EQ(quotient, number / divisor) << number << " / " << divisor;
      EXPECT_EQ(remainder, number % divisor) << number << " % " << divisor;
    }
  }
}

TEST(Lattice, HasEachNodeOfItsColourOnce) {
  const std::vector<Box> boxes{{{1, 1, 0}, {8, 7, 1}},  {{2, 3, 1}, {7, 6, 6}},
                               {{5, 4, 3}, {6, 5, 4}},  {{0, 3, 2}, {9, 4, 7}},
                               {{3, 1, 0}, {70, 4, 1}}, {{4, 4, 4}, {4, 8, 8}}};
  for (const Box& box : boxes) {
    for (unsigned classes = 0; classes < 256; ++classes) {
      const Colour colour{classes};
      std::multiset<std::array<int, 3>> expected;
      for (std::int64_t number = 0; number < box.count(); ++number) {
        const Offset n = Numbering(box).node(number);
        if (colour.has(n.i, n.j, n.k)) expected.insert({n.i, n.j, n.k});
      }
      for (const int threads : {1, 100, 10000}) {
        ASSERT_EQ(nodes_of(Lattice(box, colour, threads, 3)), expected)
            << "classes " << classes << ", threads " << threads;
      }
    }
  }
}

TEST(Lattice, LeavesNoThreadIdleInWholeCells) {
  for (const Box& box : {Box{{0, 0, 0}, {64, 32, 1}}, Box{{2, 4, 6}, {10, 10, 10}}}) {
    EXPECT_EQ(Lattice(box, red, 1, 1).size(), box.count() / 2);
    EXPECT_EQ(Lattice(box, every_node, 1, 1).size(), box.count());
  }
}

TEST(Lattice, ShortensItsRunsToKeepThreadsBusy) {
  const Box box{{0, 0, 0}, {1024, 64, 1}};
  EXPECT_EQ(Lattice(box, red, 1, 8).size(), box.count() / 2 / 8);
  EXPECT_EQ(Lattice(box, red, 16384, 8).size(), 16384);
}

TEST(Lattice, GivesNeighbouringThreadsNeighbouringAddresses) {
  const Lattice lattice({{0, 0, 0}, {1024, 64, 1}}, black, 1, 8);
  for (int thread = 0; thread < 64; ++thread) {
    const Node n = lattice.run_of(thread).first;
    EXPECT_EQ((std::array{n.half_i, n.parity, n.j}), (std::array{thread, 1, 0}));
  }
}

TEST(Lattice, ReachesPastWhatAnIntCounts) {
  const Lattice lattice({{0, 0, 0}, {2000, 2000, 2000}}, every_node, 1, 1);
  const Node n = lattice.run_of(lattice.size() - 1).first;
  EXPECT_EQ((std::array{n.i(), n.j, n.k}), (std::array{1999, 1999, 1999}));
}

}  // namespace
}  // namespace minioc::detail
