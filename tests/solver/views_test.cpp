#include "minioc/views.hpp"

#include <gtest/gtest.h>

#include "support/problems.hpp"

namespace minioc {
namespace {

struct CoordinateAlong {
  int axis;

  KOKKOS_INLINE_FUNCTION double operator()(double x, double y, double z) const {
    return axis == 0 ? x : axis == 1 ? y : z;
  }
};

TEST(FromFunctor, PutsTheLastNodeExactlyAtTheEndOfTheBox) {
  const Grid grid{{3, 3, 6}, {0.1, 0.7, 0.2}};
  for (int axis = 0; axis < 3; ++axis) {
    const double size = grid.size[axis];
    const int cells = grid.cells[axis];
    ASSERT_NE(size * cells / cells, size) << "the quotient must miss for this to be a test";

    Box line{{0, 0, 0}, {1, 1, 1}};
    line.end[axis] = cells + 1;
    const Kokkos::View<double*> values("miniOC::test::host_coordinates", cells + 1);
    from_functor(CoordinateAlong{axis}).sampler()(grid, line, values.data());
    const auto found = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), values);
    for (int node = 0; node < cells; ++node) EXPECT_EQ(found(node), size * node / cells);
    EXPECT_EQ(found(cells), size);
  }
}

TEST(Read, AnyBlockIsThatPartOfTheWhole) {
  Solver solver({{53, 5, 0}}, test::example2(1e-4, 1e-3));
  ASSERT_TRUE(solver.solve().succeeded());
  const std::vector<double> whole = test::values_of(solver, Quantity::control);
  for (int begin = 0; begin < 4; ++begin) {
    for (int end = begin + 1; end <= 54; ++end) {
      constexpr double untouched = 777;
      std::vector<double> part(end - begin + 1, untouched);
      solver.read(Quantity::control, {{begin, 2, 0}, {end, 3, 1}}, part.data());
      constexpr int row = 2 * 54;
      std::vector<double> expected(whole.begin() + row + begin, whole.begin() + row + end);
      expected.push_back(untouched);
      ASSERT_EQ(part, expected) << begin << " to " << end;
    }
  }
}

}  // namespace
}  // namespace minioc
