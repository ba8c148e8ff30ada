#include "minioc/multigrid/smoothers/braess_sarazin/inexact_cg.hpp"

#include <cmath>

namespace minioc::detail {
namespace {

/// p = z + beta p, x += alpha p, and the same for their images under T.
template <class T>
struct Advance {
  using Scalar = T;
  static constexpr const char* label = "miniOC::BraessSarazin::cg_advance";
  static constexpr int reach = 0;
  CgState<T> cg;
  T alpha;
  T beta;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto p = cg.first ? cg.z(n) : cg.z(n) + beta * cg.p(n);
    cg.x.set(n, 0, cg.x(n) + alpha * p);
    if (cg.last) return;
    const auto s = cg.first ? cg.u(n) : cg.u(n) + beta * cg.s(n);
    cg.p.set(n, 0, p);
    cg.s.set(n, 0, s);
    cg.z.set(n, 0, cg.z(n) - alpha * s);
  }

  void count(Work& work) const {
    work.reads(cg.z).reads(cg.x).writes(cg.x).flops(4);
    if (!cg.first) work.reads(cg.p);
    if (cg.last) return;
    if (!cg.first) work.reads(cg.s);
    work.reads(cg.u).writes(cg.p).writes(cg.s).writes(cg.z).flops(4);
  }
};

/// Zero where the system is solved already, or a mask has made the curvature negative.
double positive_quotient(double numerator, double denominator) {
  const double quotient = numerator / denominator;
  return quotient > 0 && std::isfinite(quotient) ? quotient : 0;
}

}  // namespace

template <class Real>
Field<Real> InexactCg<Real>::solve_schur(Sweep<Real>& sweep, const Field<Real>& g) {
  // Vectors that travel together lie side by side.
  CgState<Real> cg{g,    vectors_.slice(1), vectors_.slice(0), vectors_.slice(2), vectors_.slice(3),
                   true, steps_ == 1};
  const Field<Real> u_and_z = vectors_.slice(0, 2);
  const Field<Real> z_and_p = vectors_.slice(1, 2);

  this->schur_.add(this->room_for(sweep, 2, 2, g), {cg.z, g, -1, 1});
  double norm = 0;       // (z, z)
  double curvature = 0;  // (p, T p)
  for (int step = 1; step <= steps_; ++step) {
    this->schur_.add_products(sweep.room_for(1, 1), cg);
    const Totals sums = sweep.finish();
    const double beta = positive_quotient(sums[0], norm);
    norm = sums[0];
    // Expanded in full: the usual shorter recurrence needs a symmetry that a mask breaks.
    curvature = sums[1] + beta * (sums[2] + beta * curvature);
    const double alpha = positive_quotient(norm, curvature);

    if (!cg.last) this->level_.grid.exchange(u_and_z);
    Pass& pass = cg.last ? this->room_for(sweep, 2, 1, z_and_p) : sweep.room_for(2, 1);
    pass.add(Advance<Real>{cg, static_cast<Real>(alpha), static_cast<Real>(beta)});
    cg.first = false;
    cg.last = step + 1 == steps_;
  }
  return cg.x;
}

template class InexactCg<float>;
template class InexactCg<double>;

}  // namespace minioc::detail
