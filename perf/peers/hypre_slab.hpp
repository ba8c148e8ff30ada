#pragma once

#include <HYPRE_utilities.h>
#include <mpi.h>

#include <array>
#include <vector>

#include "peer.hpp"

namespace peer {

/// Starts MPI and hypre, and gives this rank its rows of the square's interior nodes.
class Slab {
 public:
  using Index = std::array<HYPRE_Int, 2>;
  /// The five-point stencil, centre first.
  static constexpr std::array<Index, 5> offsets{{{0, 0}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}}};

  explicit Slab(int cells) : cells_(cells) {
    MPI_Init(nullptr, nullptr);
    HYPRE_Init();
    int ranks = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    lower = {1, 1 + (cells - 1) * rank_ / ranks};
    upper = {cells - 1, (cells - 1) * (rank_ + 1) / ranks};
  }
  Slab(const Slab&) = delete;
  Slab& operator=(const Slab&) = delete;
  ~Slab() {
    HYPRE_Finalize();
    MPI_Finalize();
  }

  bool prints() const { return rank_ == 0; }

  /// Calls visit(i, j, place) in the order of hypre's box values.
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    std::size_t place = 0;
    for (int j = lower[1]; j <= upper[1]; ++j) {
      for (int i = lower[0]; i <= upper[0]; ++i) visit(i, j, place++);
    }
  }

  template <class Function>
  std::vector<double> sample(const Function& function) const {
    std::vector<double> values;
    for_each_node([&](int i, int j, std::size_t) { values.push_back(function(i, j)); });
    return values;
  }

  /// One entry of minus the Laplacian at every node, with the boundary eliminated.
  std::vector<double> laplacian(int entry) const {
    const double unit = static_cast<double>(cells_) * cells_;
    return sample([&](int i, int j) {
      const bool inside =
          (i + offsets[entry][0]) % cells_ != 0 && (j + offsets[entry][1]) % cells_ != 0;
      return entry == 0 ? 4 * unit : (inside ? -unit : 0.0);
    });
  }

  /// The time until every rank is done.
  template <class Work>
  static double seconds_of(const Work& work) {
    MPI_Barrier(MPI_COMM_WORLD);
    return peer::seconds_of([&] {
      work();
      MPI_Barrier(MPI_COMM_WORLD);
    });
  }

  static void sum(double& value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  }

  Index lower{};  ///< hypre wants both corners writable.
  Index upper{};

 private:
  int cells_;
  int rank_ = 0;
};

/// One solve by hypre. Assembling the matrix is not timed.
struct Outcome {
  static constexpr int max_iterations = 60;
  double setup_seconds = 0;
  double solve_seconds = 0;
  HYPRE_Int iterations = 0;
  double residual = 0;

  void report() const {
    peer::report("seconds", setup_seconds + solve_seconds);
    peer::report("setup_seconds", setup_seconds);
    peer::report("iterations", iterations);
    peer::report("residual", residual);
  }
};

}  // namespace peer
