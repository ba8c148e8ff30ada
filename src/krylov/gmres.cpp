#include "krylov/gmres.hpp"

#include <cmath>
#include <limits>

#include "kernel/fill.hpp"
#include "krylov/dot.hpp"
#include "krylov/least_squares.hpp"

#include "runtime/available_memory.hpp"

namespace minioc::detail {
namespace {

/// What a sum of squares may be off by, in units of its round-off.
constexpr double roundings_of_a_sum = 100;
/// Gram-Schmidt loses as many digits of orthogonality as a vector loses of its length. Where less
/// than this share is left, it runs a second time.
constexpr double safe_remainder = 1e-3;

/// y = a x + b y, where b = 0 does not read y.
template <class T>
struct Combine {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Krylov::combine";
  T a;
  Field<T> x;
  T b;
  Field<T> y;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    for (int c = 0; c < y.components(); ++c)
      y.set(n, c, b == 0 ? a * x(n, c) : a * x(n, c) + b * y(n, c));
  }
  void declare(Access& access) const {
    access.reads(x).writes(y).flops(3 * y.components());
    if (b != 0) access.reads(y);
  }
};

}  // namespace

template <class T>
void Gmres<T>::reserve(int steps) {
  while (reserved() < steps) {
    const OwnedField<T> vector("Krylov basis", grid_, components_);
    directions_.emplace_back("Krylov direction", grid_, components_);
    basis_.push_back(vector);
  }
}

/// False, on every rank, if one of them has no memory for it.
template <class T>
bool Gmres<T>::grow_to(int steps) {
  const int before = reserved();
  if (steps <= before) return true;
  const double bytes = 2 * sizeof(T) * Layout::size(grid_.stored, components_);
  if (try_to_allocate(grid_.communicator, bytes, [&] { reserve(steps); })) return true;
  basis_.resize(before);
  directions_.resize(before);
  return false;
}

template <class T>
std::vector<double> Gmres<T>::products(Pass& pass, const Field<T>& w,
                                       const std::vector<Field<T>>& others,
                                       const Field<T>& weights) const {
  std::vector<double> values;
  std::vector<Sums<1>> waiting;
  for (const Field<T>& other : others) {
    waiting.push_back(pass.sum(Dot<T>{w, other, weights}));
    if (waiting.size() < most_sums && &other != &others.back()) continue;
    pass.run();
    for (const Sums<1>& sum : waiting) values.push_back(sum.value());
    waiting.clear();
  }
  return values;
}

template <class T>
KrylovOutcome Gmres<T>::solve(const System& system, const Field<T>& b, const Field<T>& x,
                              const KrylovGoal& goal) {
  constexpr double round_off = std::numeric_limits<T>::epsilon();
  Pass pass(grid_, operation_);
  const auto norm_of = [&](const Field<T>& w) {
    return std::sqrt(products(pass, w, {w}, system.weights)[0]);
  };
  // These wait in the pass, and so share one sweep over memory with the norm that follows.
  const auto combine = [&](double of_from, const Field<T>& from, double of_to, const Field<T>& to) {
    pass.add(Combine<T>{static_cast<T>(of_from), from, static_cast<T>(of_to), to});
  };
  const double b_norm = goal.rhs_norm ? *goal.rhs_norm : norm_of(b);
  // The basis is orthogonal but not normalised: keeping its norms saves a pass a step.
  std::vector<Field<T>> v{b};
  std::vector<double> norms{b_norm};
  LeastSquares problem(b_norm);
  KrylovOutcome outcome;

  for (int j = 0; j < goal.max_steps && grow_to(j + 1); ++j) {
    system.precondition(v[j], directions_[j]);
    ++outcome.steps;
    const Field<T> w = basis_[j];
    v.push_back(w);
    system.multiply(pass, directions_[j], w);
    LeastSquares::Column column = products(pass, w, v, system.weights);

    const double length = std::sqrt(column[j + 1]);
    for (int i = 0; i <= j; ++i) column[j + 1] -= squared(column[i] /= norms[i]);
    // Pythagoras gives the new vector's norm, short of rounding; a last step needs no more.
    column[j + 1] =
        std::sqrt(std::max(column[j + 1], roundings_of_a_sum * round_off * length * length));
    const bool last =
        j + 1 == goal.max_steps || !(problem.residual_with(column) > goal.drop * b_norm);
    if (!last) {
      for (int i = 0; i <= j; ++i) {
        combine(-column[i] / norms[i] / length, v[i], i == 0 ? 1 / length : 1, w);
      }
      norms.push_back(norm_of(w));
      if (norms.back() < safe_remainder) {
        const std::vector<double> left = products(pass, w, v, system.weights);
        for (int i = 0; i <= j; ++i) {
          combine(-left[i] / squared(norms[i]), v[i], 1, w);
          column[i] += left[i] / norms[i] * length;
        }
        norms.back() = norm_of(w);
      }
      column[j + 1] = norms.back() * length;
    }
    const double residual = problem.append(column);
    if (std::isnan(residual)) break;
    outcome.drop = residual / b_norm;
    if (last || outcome.drop <= goal.drop) break;
  }

  const std::vector<double> y = problem.solution();
  if (y.empty()) pass.add(Fill<T>{x});
  for (int j = 0; j < problem.size(); ++j) combine(y[j], directions_[j], j == 0 ? 0 : 1, x);
  pass.run();
  return outcome;
}

template class Gmres<float>;
template class Gmres<double>;

}  // namespace minioc::detail
