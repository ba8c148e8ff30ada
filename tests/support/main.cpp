#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "minioc/runtime/runtime.hpp"

#ifdef MINIOC_ENABLE_MPI
#include <mpi.h>
#endif

namespace {

/// Ranks but the first print their failures only.
void quieten_other_ranks() {
#ifdef MINIOC_ENABLE_MPI
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank != 0) GTEST_FLAG_SET(brief, true);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  const minioc::Runtime runtime(argc, argv);
  quieten_other_ranks();
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // A plain fork loses Kokkos's threads.
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
