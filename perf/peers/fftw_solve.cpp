// Solves Example 1's discrete system exactly: sine transforms turn it into a 2 x 2 block for each
// mode. Planning is timed apart, and its result is kept in the wisdom file.
// Usage: fftw_solve cells=N dimension=2|3 alpha=A wisdom=FILE

#include <fftw3.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "example1.hpp"
#include "peer.hpp"

namespace {

using peer::Node;

/// The interior nodes. Rows are padded to an odd number of cache lines, so that they are aligned
/// and a column does not crowd into one set of the cache.
class Interior {
 public:
  explicit Interior(const peer::Cube& cube)
      : dimension_(cube.dimension),
        count_(cube.cells - 1),
        rows_(dimension_ == 3 ? count_ * count_ : count_),
        pitch_(((count_ + 7) / 8 | 1) * 8),
        values_(peer::allocate(static_cast<std::size_t>(pitch_) * rows_)) {}

  int rows() const { return rows_; }
  double* row(int index) const { return values_.get() + static_cast<std::size_t>(index) * pitch_; }
  Node node(int row, int column) const {
    return {1 + column, 1 + row % count_, dimension_ == 3 ? 1 + row / count_ : 0};
  }

  fftw_plan plan_transform() const {
    const int plane = dimension_ == 3 ? pitch_ * count_ : 0;
    const std::array<fftw_iodim, 3> axes{
        {{count_, plane, plane}, {count_, pitch_, pitch_}, {count_, 1, 1}}};
    const std::vector<fftw_r2r_kind> kinds(dimension_, FFTW_RODFT00);
    return fftw_plan_guru_r2r(dimension_, &axes[3 - dimension_], 0, nullptr, values_.get(),
                              values_.get(), kinds.data(), FFTW_MEASURE);
  }
  void transform(fftw_plan plan) const { fftw_execute_r2r(plan, values_.get(), values_.get()); }

 private:
  int dimension_;
  int count_;
  int rows_;
  int pitch_;
  peer::Array values_;
};

/// Turns the source into the state and the target into the adjoint.
void solve(fftw_plan plan, const peer::Cube& cube, double alpha, const Interior& y,
           const Interior& p) {
  const int cells = cube.cells;
  y.transform(plan);
  p.transform(plan);
  std::vector<double> eigenvalues(cells);  // The first stays 0, for the z of a square.
  for (int k = 1; k < cells; ++k) {
    eigenvalues[k] = std::pow(2 * cells * std::sin(M_PI * k / (2 * cells)), 2);
  }
  const double scale = std::pow(2 * cells, -cube.dimension);  // There and back, 2 N an axis.
  const double coupling = 1 / alpha;
#pragma omp parallel for schedule(static)
  for (int row = 0; row < y.rows(); ++row) {
    const Node first = y.node(row, 0);
    const double across = eigenvalues[first[1]] + eigenvalues[first[2]];
    double* const y_row = y.row(row);
    double* const p_row = p.row(row);
#pragma omp simd
    for (int i = 0; i < cells - 1; ++i) {
      const double lambda = eigenvalues[i + 1] + across;
      const double factor = scale / (lambda * lambda + coupling);
      const double f = y_row[i];
      const double g = p_row[i];
      y_row[i] = factor * (lambda * f + coupling * g);
      p_row[i] = factor * (lambda * g - f);
    }
  }
  y.transform(plan);
  p.transform(plan);
}

}  // namespace

int main(int argc, char** argv) {
  const peer::Arguments arguments(argc, argv);
  const peer::Cube cube(arguments);
  const double alpha = arguments.number("alpha");
  const std::string wisdom = arguments.text("wisdom");
  const peer::Example1 example(cube, alpha, 0);
  const Interior y(cube);
  const Interior p(cube);

  fftw_init_threads();
  fftw_plan_with_nthreads(omp_get_max_threads());
  fftw_import_wisdom_from_filename(wisdom.c_str());
  fftw_plan plan = nullptr;
  peer::report("planning_seconds", peer::seconds_of([&] { plan = y.plan_transform(); }));
  fftw_export_wisdom_to_filename(wisdom.c_str());

  // The first solve also warms FFTW's buffers, so the faster of two counts.
  double seconds = HUGE_VAL;
  for (int repeat = 0; repeat < 2; ++repeat) {
#pragma omp parallel for schedule(static)
    for (int row = 0; row < y.rows(); ++row) {
      for (int i = 0; i < cube.cells - 1; ++i) {
        y.row(row)[i] = example.source(y.node(row, i));
        p.row(row)[i] = example.target(y.node(row, i));
      }
    }
    seconds = std::min(seconds, peer::seconds_of([&] { solve(plan, cube, alpha, y, p); }));
  }
  fftw_destroy_plan(plan);

  peer::Example1::Sums sums;
  for (int row = 0; row < y.rows(); ++row) {
    for (int i = 0; i < cube.cells - 1; ++i) {
      example.add_node(y.node(row, i), y.row(row)[i], p.row(row)[i], sums);
    }
  }
  peer::report("seconds", seconds);
  example.report(sums);
}
