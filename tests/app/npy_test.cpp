#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>

#include "app/input/npy_header.hpp"
#include "app/input/npy_reader.hpp"
#include "app/input/problem_input.hpp"
#include "app/support.hpp"
#include "app/text/text.hpp"
#include "minioc/solver.hpp"

namespace minioc::app::test {
namespace {

using testing::HasSubstr;

/// A file for 3 x 2 cells that holds 0 to 11. The program's tests read files from NumPy itself.
class Npy : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path_); }

  static std::vector<double> counting() {
    std::vector<double> values(12);
    std::iota(values.begin(), values.end(), 0);
    return values;
  }

  static std::string file(const Shape& shape = {3, 4},
                          const std::vector<double>& values = counting()) {
    return make_npy_header(shape) + std::string(reinterpret_cast<const char*>(values.data()),
                                                values.size() * sizeof(double));
  }

  Data open(const std::string& bytes, const Grid& on) const {
    std::filesystem::remove(path_);
    std::ofstream(path_, std::ios::binary) << bytes;
    return read_npy(path_, on, "problem.target");
  }

  std::vector<double> read(const std::string& bytes, const Box& block = grid.nodes()) const {
    return sample(open(bytes, grid), grid, block);
  }

  std::string refusal_of(const std::string& bytes) const {
    return refusal([&] { read(bytes); });
  }

  /// The problem in which `key` names the last file that was opened.
  Problem with_file_as(const std::string& key) const {
    const Document document("problem: {alpha: 1, " + key + ": {file: '" + path_ + "'}}", "in.yaml");
    Value resolved;
    return read_problem({document, resolved}, grid).problem({1, 0});
  }

  static constexpr Grid grid{{3, 2, 0}};

 private:
  std::string path_ = testing::TempDir() + "minioc-" + std::to_string(getpid()) + ".npy";
};

TEST_F(Npy, ReadsABlockInEitherOrder) {
  const Box block{{1, 1, 0}, {3, 3, 1}};
  EXPECT_THAT(read(file(), block), testing::ElementsAre(5, 6, 9, 10));
  EXPECT_THAT(read(replace_all(file(), "False", "True "), block), testing::ElementsAre(4, 7, 5, 8));
}

TEST_F(Npy, FaultsNameTheirPlace) {
  EXPECT_THAT(refusal_of(file({4, 3})),
              HasSubstr("is (4, 3), but the grid's nodes have shape (3, 4); x is the last axis"));
  EXPECT_THAT(refusal_of(file({2, 3})),
              testing::EndsWith("nodes, which are one more on each axis"));
  EXPECT_THAT(refusal_of(file({3, 2})), testing::ContainsRegex("holds cells.*transpose it too"));
  EXPECT_THAT(refusal_of(file({12})), testing::EndsWith("shape (3, 4)"));
  EXPECT_THAT(refusal_of(file().substr(0, 128 + 8 * 6 + 3)), HasSubstr("stop before [1, 2]"));
  EXPECT_THAT(refusal_of(replace_all(file(), "f8", "c8")), HasSubstr("c8' is not float32"));
  std::vector<double> values = counting();
  values[7] = NAN;
  EXPECT_THAT(refusal_of(file({3, 4}, values)), HasSubstr("NaN at [1, 3], where x = 1, y = 0.5"));
}

TEST_F(Npy, OnlyATargetMayHoldNaN) {
  std::vector<double> values = counting();
  values[7] = NAN;
  open(file({3, 4}, values), grid);
  EXPECT_THAT(sample(with_file_as("target").target, grid, grid.nodes()),
              testing::Pointwise(testing::NanSensitiveDoubleEq(), values));
  EXPECT_THAT(refusal([&] { sample(with_file_as("weight").weight, grid, grid.nodes()); }),
              HasSubstr("NaN at [1, 3]"));
}

TEST_F(Npy, EveryTruncationIsRefused) {
  for (std::size_t size = 1; size < file().size(); ++size) {
    ASSERT_THAT(refusal_of(file().substr(0, size)),
                HasSubstr("truncated at byte " + std::to_string(size)));
  }
}

TEST_F(Npy, ADamagedHeaderIsRefusedOrChangesNothing) {
  Dice dice;
  int accepted = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string header = dice.damage(
        file().substr(0, 128), {"(", ")", "'", ",", "-", "9", "99999999999", " ", "\xff", "["});
    header.resize(128, ' ');
    const std::string bytes = header + file().substr(128);
    if (refusal_of(bytes) != "accepted" || bytes[8] != file()[8]) continue;
    ++accepted;
    ASSERT_EQ(read(bytes), counting()) << header;
  }
  EXPECT_GT(accepted, 20);
}

using ParallelNpy = Npy;

/// Each rank gets a file of its own, in which every other rank's nodes are NaN.
TEST_F(ParallelNpy, ARankReadsOnlyItsOwnNodes) {
  const Grid fine{{127, 95, 0}};
  Problem problem;
  problem.alpha = 1;
  problem.target = 2;
  Solver solver(fine, problem);
  const double objective = solver.solve().objective;

  const Box local = solver.local_nodes();
  EXPECT_LE(local.count() * Communicator::world().size(), fine.nodes().count() * 5 / 4);
  std::vector<double> values(fine.nodes().count(), NAN);
  for (std::int64_t j = local.begin[1]; j < local.end[1]; ++j) {
    std::fill_n(values.begin() + j * fine.nodes().extent(0) + local.begin[0], local.extent(0), 2);
  }
  problem.target = open(file(array_shape(fine), values), fine);
  EXPECT_NEAR(Solver(fine, problem).solve().objective, objective, 1e-12);
}

}  // namespace
}  // namespace minioc::app::test
