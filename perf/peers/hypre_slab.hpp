#pragma once

#include <HYPRE_utilities.h>
#include <mpi.h>

#include <array>
#include <vector>

#include "example1.hpp"

namespace peer {

/// Starts MPI and hypre, and gives this rank its share of the interior nodes along the last axis.
class Slab {
 public:
  using Index = std::array<HYPRE_Int, 3>;

  explicit Slab(const Cube& cube) : cube_(cube), box_(cube.interior()) {
    MPI_Init(nullptr, nullptr);
    HYPRE_Init();
    int ranks = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    box_.lower[dimension() - 1] = 1 + (cube.cells - 1) * rank_ / ranks;
    box_.upper[dimension() - 1] = (cube.cells - 1) * (rank_ + 1) / ranks;
    lower = {box_.lower[0], box_.lower[1], box_.lower[2]};
    upper = {box_.upper[0], box_.upper[1], box_.upper[2]};
  }
  Slab(const Slab&) = delete;
  Slab& operator=(const Slab&) = delete;
  ~Slab() {
    HYPRE_Finalize();
    MPI_Finalize();
  }

  bool prints() const { return rank_ == 0; }
  int dimension() const { return cube_.dimension; }

  /// The stencil is the centre, the neighbours below it on each axis, and then those above.
  int stencil_size() const { return 1 + 2 * dimension(); }
  Index offset(int entry) const {
    Index offset{};
    if (entry > 0) offset[axis_of(entry)] = entry <= dimension() ? -1 : 1;
    return offset;
  }

  /// Calls visit(node, place) in the order of hypre's box values.
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    std::size_t place = 0;
    box_.for_each_node([&](const Node& node) { visit(node, place++); });
  }

  std::vector<double> constant(double value) const {
    std::size_t count = 1;
    for (int axis = 0; axis < dimension(); ++axis) count *= upper[axis] - lower[axis] + 1;
    return std::vector<double>(count, value);
  }

  template <class Function>
  std::vector<double> sample(const Function& function) const {
    std::vector<double> values = constant(0);
    for_each_node([&](const Node& node, std::size_t place) { values[place] = function(node); });
    return values;
  }

  /// One entry of -div(diffusion grad) at every node, with the boundary eliminated. As in miniOC,
  /// an edge has the harmonic mean of its two nodes' diffusion.
  std::vector<double> stencil_values(const Example1& example, int entry) const {
    std::vector<double> values = constant(0);
    const double unit = static_cast<double>(cube_.cells) * cube_.cells;
    for (int edge = 1; edge < stencil_size(); ++edge) {
      if (entry != 0 && entry != edge) continue;
      const int axis = axis_of(edge);
      const Index step = offset(edge);
      for_each_node([&](const Node& node, std::size_t place) {
        Node neighbour = node;
        neighbour[axis] += step[axis];
        const double here = example.diffusion(node);
        const double there = example.diffusion(neighbour);
        const double conductance = 2 * unit * (here * there / (here + there));
        if (entry == 0) {
          values[place] += conductance;
        } else if (neighbour[axis] > 0 && neighbour[axis] < cube_.cells) {
          values[place] = -conductance;
        }
      });
    }
    return values;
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
  int axis_of(int entry) const { return (entry - 1) % dimension(); }

  Cube cube_;
  Box box_;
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
