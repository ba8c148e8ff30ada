// Solves Example 1's discrete system exactly: sine transforms turn it into a 2 x 2 block for each
// mode. Planning is timed apart, and its result is kept in the wisdom file.
// Usage: fftw_solve cells=N alpha=A wisdom=FILE

#include <fftw3.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "example1.hpp"
#include "peer.hpp"

namespace {

/// The interior nodes. Rows are padded to an odd number of cache lines, so that they are aligned
/// and a column does not crowd into one set of the cache.
class Interior {
 public:
  explicit Interior(int cells)
      : count_(cells - 1),
        pitch_(((count_ + 7) / 8 | 1) * 8),
        values_(peer::allocate(static_cast<std::size_t>(pitch_) * count_)) {}

  double& operator()(int i, int j) const {
    return values_.get()[static_cast<std::size_t>(j - 1) * pitch_ + (i - 1)];
  }

  fftw_plan plan_transform() const {
    const std::vector<fftw_iodim> axes{{count_, pitch_, pitch_}, {count_, 1, 1}};
    const std::vector<fftw_r2r_kind> kinds(2, FFTW_RODFT00);
    return fftw_plan_guru_r2r(2, axes.data(), 0, nullptr, values_.get(), values_.get(),
                              kinds.data(), FFTW_MEASURE);
  }
  void transform(fftw_plan plan) const { fftw_execute_r2r(plan, values_.get(), values_.get()); }

 private:
  int count_;
  int pitch_;
  peer::Array values_;
};

/// Turns the source into the state and the target into the adjoint.
void solve(fftw_plan plan, int cells, double alpha, const Interior& y, const Interior& p) {
  y.transform(plan);
  p.transform(plan);
  std::vector<double> eigenvalues(cells);
  for (int k = 1; k < cells; ++k) {
    eigenvalues[k] = std::pow(2 * cells * std::sin(M_PI * k / (2 * cells)), 2);
  }
  const double scale = 1 / (4.0 * cells * cells);  // Two transforms multiply by (2 N)^2.
  const double coupling = 1 / alpha;
#pragma omp parallel for schedule(static)
  for (int j = 1; j < cells; ++j) {
#pragma omp simd
    for (int i = 1; i < cells; ++i) {
      const double lambda = eigenvalues[i] + eigenvalues[j];
      const double factor = scale / (lambda * lambda + coupling);
      const double f = y(i, j);
      const double g = p(i, j);
      y(i, j) = factor * (lambda * f + coupling * g);
      p(i, j) = factor * (lambda * g - f);
    }
  }
  y.transform(plan);
  p.transform(plan);
}

}  // namespace

int main(int argc, char** argv) {
  const peer::Arguments arguments(argc, argv);
  const int cells = arguments.integer("cells");
  const double alpha = arguments.number("alpha");
  const std::string wisdom = arguments.text("wisdom");
  const peer::Example1 example(cells, alpha);
  const Interior y(cells);
  const Interior p(cells);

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
    for (int j = 1; j < cells; ++j) {
      for (int i = 1; i < cells; ++i) {
        y(i, j) = example.source(i, j);
        p(i, j) = example.target(i, j);
      }
    }
    seconds = std::min(seconds, peer::seconds_of([&] { solve(plan, cells, alpha, y, p); }));
  }
  fftw_destroy_plan(plan);

  peer::Example1::Sums sums;
  for (int j = 1; j < cells; ++j) {
    for (int i = 1; i < cells; ++i) example.add_node(i, j, y(i, j), p(i, j), sums);
  }
  peer::report("seconds", seconds);
  example.report(sums);
}
