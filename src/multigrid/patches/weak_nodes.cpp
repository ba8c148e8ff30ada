#include "multigrid/patches/weak_nodes.hpp"

#include <cmath>

#include "kernel/largest.hpp"

namespace minioc::detail {
namespace {

/// What is left over the reach of a coupling's effect on a smooth field, and on a rough one.
constexpr double smooth_decay = 0.06;
constexpr double rough_decay = 1e-8;
/// A b is lone if the a around it is less than this share of the level's largest.
constexpr double lone = 3e-3;
/// a b over the square of K's diagonal, from which on a sweep must see the couplings.
constexpr double strong = 1e-2;
/// A coupling is uneven at a node that has so many times more of it around than its own.
constexpr double uneven = 3;

template <int W>
using Pairs = Pair<Pack<double, W>>;

/// A node's own entries of the level's matrix.
struct OwnEntries {
  Field<double> entries;

  /// b and a: what multiplies y, and what multiplies p.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pairs<W> couplings(const Nodes<W>& n) const {
    const auto own = Pattern::own(entries, n);
    return Pairs<W>{magnitude(own.b), magnitude(own.a)} * (1 / entries(n, Pattern::volume));
  }
  /// Without a b that has less than `least_actuation` around it.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pairs<W> answered(const Nodes<W>& n, const Field<double>& around,
                                           double least_actuation) const {
    const auto [b, a] = couplings(n);
    return {around(n, 1) < least_actuation ? Pack<double, W>{} : b, a};
  }
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return couplings(n).p; }
  void declare(Access& access) const {
    access.reads(entries.slice(0, Pattern::first_link)).flops(3);
  }
};

struct CopyCouplings {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::couplings";
  static constexpr bool runs_seldom = true;
  OwnEntries own;
  Field<double> to;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    set_pair(to, n, own.couplings(n));
  }
  void declare(Access& access) const { own.declare(access.writes(to)); }
};

struct SpreadLargest {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::spread";
  Field<double> from;
  Field<double> to;
  int dimension;
  double decay;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    Pairs<W> most{};
    MINIOC_UNROLL
    for (int s = 0; s < Star<3>::neighbours; ++s) {
      if (s == 2 * dimension) break;
      const auto [y, p] = pair_at(from, n.moved(Star<3>::offset(s)));
      most = {greater(most.y, y), greater(most.p, p)};
    }
    set_pair(to, n, {greater(from(n, 0), decay * most.y), greater(from(n, 1), decay * most.p)});
  }
  void declare(Access& access) const {
    access.reads(from).reads_neighbours(from).writes(to).flops(4 * dimension + 2);
  }
};

/// What a node has near it. Each is the largest within the reach, less its decay.
struct Surroundings {
  OwnEntries own;
  Field<double> around;  ///< The couplings, as a smooth field feels them.
  Field<double> beside;  ///< Those that are not lone, over K's diagonal, as a rough one does.
  double least_actuation;

  /// 1 or 0.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> is_coupled(const Nodes<W>& n) const {
    return beside(n, 0) * beside(n, 1) > strong ? broadcast<W>(1.0) : Pack<double, W>{};
  }
  void declare(Access& access) const { own.declare(access.reads(around).reads(beside).flops(6)); }
};

struct RelateCouplings {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::relate";
  static constexpr bool runs_seldom = true;
  Surroundings near;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Field<double>& entries = near.own.entries;
    set_pair(near.beside, n,
             near.own.answered(n, near.around, near.least_actuation) *
                 magnitude(entries(n, Pattern::volume) / Pattern::own(entries, n).k));
  }
  void declare(Access& access) const {
    near.own.declare(access.reads(near.around).writes(near.beside).flops(3));
  }
};

struct MarkUneven {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::mark_uneven";
  static constexpr bool runs_seldom = true;
  Surroundings near;
  Field<double> marks;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto [b, a] = near.own.couplings(n);
    const auto mark = near.is_coupled(n);
    set_pair(marks, n,
             {near.around(n, 0) > uneven * b ? mark : Pack<double, W>{},
              near.around(n, 1) > uneven * a ? mark : Pack<double, W>{}});
  }
  void declare(Access& access) const { near.declare(access.writes(marks)); }
};

/// At a weak node a sweep takes the couplings around it for its own, which keeps it from any spike.
struct ChooseSweeps {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::choose_sweeps";
  static constexpr bool runs_seldom = true;
  Surroundings near;
  Field<double> swept_couplings;  ///< It comes as the marks.
  Field<double> weak;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto is_weak = swept_couplings(n, 0) * swept_couplings(n, 1);
    const auto [b, a] =
        near.own.answered(n, near.around, near.least_actuation) * near.is_coupled(n);
    set_pair(swept_couplings, n,
             {is_weak > 0 ? near.around(n, 0) : b, is_weak > 0 ? near.around(n, 1) : a});
    weak.set(n, 0, is_weak);
  }
  void declare(Access& access) const {
    near.declare(access.reads(swept_couplings).writes(swept_couplings).writes(weak));
  }
};

}  // namespace

void find_weak_nodes(const PatchLevel& level, int reach) {
  Pass pass(level.grid, Operation::linearize);
  const auto spread = [&](const Field<double>& field, int steps, double decay) {
    const double of_a_step = std::pow(decay, 1.0 / steps);
    for (int step = 0; step < steps; step += 2) {
      pass.add(SpreadLargest{field, level.scratch(), level.grid.dimension, of_a_step})
          .add(SpreadLargest{level.scratch(), field, level.grid.dimension, of_a_step});
    }
  };
  const OwnEntries own{level.entries};
  const Surroundings near{own, level.correction(), level.rhs(), lone * largest(level.grid, own)};
  pass.add(CopyCouplings{own, near.around});
  spread(near.around, reach, smooth_decay);
  pass.add(RelateCouplings{near});
  spread(near.beside, reach, rough_decay);
  pass.add(MarkUneven{near, level.swept_couplings});
  spread(level.swept_couplings, reach / 2, 1);
  pass.add(ChooseSweeps{near, level.swept_couplings, level.weak}).run();
}

}  // namespace minioc::detail
