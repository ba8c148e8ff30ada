#include "multigrid/smoothers/red_black.hpp"

#include "kernel/fill.hpp"

namespace minioc::detail {
namespace {

/// Which of the old values a relaxation may read. It takes the others as zero.
enum class Known { none, neighbours, all };

template <class A, Known known>
struct Relax {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::RedBlack::relax";

  A matrix;
  Field<Scalar> v;
  Field<Scalar> rhs;
  Scalar damping;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto d = matrix.diagonal(n);
    if constexpr (known == Known::none) {
      set_pair(v, n, matrix.solve_block(n, d, pair_at(rhs, n) * damping));
    } else if constexpr (known == Known::neighbours) {
      set_pair(v, n, matrix.solve_block(n, d, pair_at(rhs, n) - matrix.from_neighbours(v, n)));
    } else {
      // As an update, so that the rounding of d does not act like a reaction term on a smooth v.
      const auto change = matrix.solve_block(n, d, pair_at(rhs, n) - matrix.apply(v, n));
      set_pair(v, n, pair_at(v, n) + change * damping);
    }
  }

  bool constant_coefficients() const { return matrix.constant(); }
  void declare(Access& access) const {
    if (known == Known::neighbours) matrix.declare_from_neighbours(access.flops(2), v);
    if (known == Known::all) matrix.declare_apply(access.flops(6), v);
    matrix.declare_solve_block(access.reads(rhs).writes(v));
  }
};

}  // namespace

template <class Real>
void RedBlack<Real>::smooth(Pass& pass, Guess guess) {
  const Field<Real> v = level_.correction();
  if (guess == Guess::zero && !exact_on_black()) {
    pass.add(Fill<Real>{v});
    guess = Guess::given;
  }
  level_.with_jacobian([&](const auto& matrix) {
    using A = std::decay_t<decltype(matrix)>;
    const Field<Real> rhs = level_.rhs();
    const Relax<A, Known::all> update{matrix, v, rhs, level_.damping};
    if constexpr (A::StencilType::two_colours_suffice) {
      const Relax<A, Known::neighbours> overwrite{matrix, v, rhs, 1};

      if (guess == Guess::zero) {
        pass.add(Relax<A, Known::none>{matrix, v, rhs, level_.over_relaxation}, red)
            .add(overwrite, black);
      } else if (guess == Guess::black) {
        pass.add(overwrite, red).add(update, black);
      } else {
        const Real of_red = level_.damping * level_.over_relaxation;
        pass.add(Relax<A, Known::all>{matrix, v, rhs, of_red}, red).add(update, black);
      }

    } else {
      // Diagonal neighbours share a colour, so each splits by the parities of all indices.
      for (const Colour colour : {red, black}) {
        for (unsigned parities = 0; parities < 1U << level_.grid.dimension; ++parities) {
          const Colour part{colour.classes & 1U << parities};
          if (part.classes == 0) continue;
          pass.add(update, part);
        }
      }
    }
  });
}

template class RedBlack<float>;
template class RedBlack<double>;

}  // namespace minioc::detail
