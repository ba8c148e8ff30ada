#include "multigrid/patches/entries.hpp"

#include "kernel/fill.hpp"

namespace minioc::detail {
namespace {

struct WriteVolumes {
  static constexpr const char* label = "miniOC::Patches::volumes";
  Volumes<double> of_mesh;
  Field<double> volumes;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const { volumes.set(n, 0, of_mesh(n)); }
  void declare(Access& access) const { access.writes(volumes); }
};

template <class A>
struct WriteEntries {
  using Scalar = double;
  using Stencil = typename A::StencilType;
  static constexpr const char* label = "miniOC::Patches::entries";
  static constexpr bool runs_seldom = true;
  A matrix;
  Field<double> entries;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    constexpr Pattern pattern{Stencil::dimension, Stencil::two_colours_suffice, false};
    const auto volume = entries(n, Pattern::volume);
    entries.set(n, Pattern::own_entry, volume * matrix.diagonal(n));
    entries.set(n, Pattern::own_entry + 1, volume * matrix.actuation(n));
    entries.set(n, Pattern::own_entry + 2, volume * matrix.observation(n));
    constexpr int ahead = pattern.ahead();
    MINIOC_UNROLL
    for (int link = 0; link < ahead; ++link) {
      const int s = pattern.is_star ? 2 * link + 1 : ahead + link;
      entries.set(n, pattern.component(link), -volume * matrix.stencil.conductance(n, s));
    }
  }
  void declare(Access& access) const {
    matrix.declare_coefficients(access.reads(entries).writes(entries));
  }
};

/// No row of a coarse matrix has two nodes whose indices are alike modulo 3. So the product with a
/// vector that is 1 at all such nodes gives one entry of every row, whatever the transfers are.
struct Probe {
  Offset remainder;

  /// The way from `index` to the nearest that the probe has.
  KOKKOS_INLINE_FUNCTION int way(int axis, int index) const {
    return (remainder[axis] + 4 - index % 3) % 3 - 1;
  }
  KOKKOS_INLINE_FUNCTION Offset way(Node n) const {
    return {way(0, n.i()), way(1, n.j), way(2, n.k)};
  }
};

struct SetProbe {
  static constexpr const char* label = "miniOC::Patches::probe";
  Probe probe;
  Field<double> v;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const Offset to = probe.way(n);
    v.set(n, 0, to.i == 0 && to.j == 0 && to.k == 0 ? 1 : 0);
  }
  void declare(Access& access) const { access.writes(v); }
};

/// K v, and the pair of a v and b v.
template <class A>
struct MultiplyParts {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::multiply_parts";
  A matrix;
  Field<double> v;
  Field<double> of_k;
  Field<double> of_couplings;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto [k, a, b] = parts_times(matrix, v, n);
    of_k.set(n, 0, k);
    set_pair(of_couplings, n, {a, b});
  }
  void declare(Access& access) const {
    matrix.declare_apply(access.writes(of_k).writes(of_couplings), v);
  }

 private:
  template <class Stencil, int W>
  KOKKOS_INLINE_FUNCTION static Entry<Pack<double, W>> parts_times(
      const Jacobian<double, Stencil>& matrix, const Field<double>& v, const Nodes<W>& n) {
    return {diffuse(matrix.stencil, v, 0, n) + matrix.reaction(n) * v(n),
            matrix.actuation(n) * v(n), matrix.observation(n) * v(n)};
  }
  template <int Dim, int W>
  KOKKOS_INLINE_FUNCTION static Entry<Pack<double, W>> parts_times(
      const GalerkinMatrix<Dim>& matrix, const Field<double>& v, const Nodes<W>& n) {
    Entry<Pack<double, W>> sum{};
    matrix.for_each_entry(n, [&](const Entry<Pack<double, W>>& entry, const Nodes<W>& at) {
      sum = {sum.k + entry.k * v(at), sum.a + entry.a * v(at), sum.b + entry.b * v(at)};
    });
    const auto inverse = 1 / matrix.entries(n, Pattern::volume);
    return {sum.k * inverse, sum.a * inverse, sum.b * inverse};
  }
};

struct KeepEntry {
  static constexpr const char* label = "miniOC::Patches::keep_entry";
  Probe probe;
  Pattern pattern;
  Field<double> of_k;
  Field<double> of_couplings;
  Field<double> entries;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const Offset to = probe.way(n);
    const int ahead = to.i + 3 * to.j + 9 * to.k;
    if (ahead < 0) return;
    const int c = ahead == 0 ? Pattern::own_entry : pattern.component(ahead - 1);
    const double volume = entries(n, Pattern::volume);
    entries.set(n, c, volume * of_k(n));
    entries.set(n, c + 1, volume * of_couplings(n, 0));
    entries.set(n, c + 2, volume * of_couplings(n, 1));
  }
  void declare(Access& access) const {
    access.reads(of_k).reads(of_couplings).samples(entries).writes(entries);
  }
};

}  // namespace

void write_volumes(const PatchLevel& level, const Hierarchy& hierarchy) {
  Subgrid& grid = level.grid;
  const Field<double> volumes = level.entries.slice(Pattern::volume);
  Pass pass(grid, Operation::setup);
  if (grid.level == 0 || !hierarchy.transfers[grid.level - 1].add_coarse_volumes(pass, volumes))
    pass.add(WriteVolumes{Volumes<double>(grid.plan.mesh), volumes});
  pass.run();
}

void write_entries(const PatchLevel& top) {
  Pass pass(top.grid, Operation::linearize);
  top.with_jacobian([&](const auto& matrix) {
    pass.add(WriteEntries<std::decay_t<decltype(matrix)>>{matrix, top.entries});
  });
  pass.run();
}

void write_galerkin_entries(const PatchLevel& fine, Transfer& transfer, const PatchLevel& coarse) {
  const Field<double> v = fine.correction().slice(0);
  const Field<double> of_k = fine.correction().slice(1);
  const Field<double> coarse_v = coarse.correction().slice(0);
  const Field<double> coarse_of_k = coarse.correction().slice(1);
  Pass on_fine(fine.grid, Operation::linearize);
  Pass on_coarse(coarse.grid, Operation::linearize);
  const auto multiply = [&](const auto& matrix) {
    on_fine.add(MultiplyParts<std::decay_t<decltype(matrix)>>{matrix, v, of_k, fine.scratch()});
  };
  const int probes = fine.grid.dimension == 2 ? 9 : 27;
  for (int number = 0; number < probes; ++number) {
    const Probe probe{{number % 3, number / 3 % 3, number / 9}};
    on_coarse.add(SetProbe{probe, coarse_v}).run();
    transfer.add_interpolation(on_fine.add(Fill<double>{v}), coarse_v, v);
    fine.with_matrix(multiply);
    transfer.add_restriction(on_fine, of_k, coarse_of_k);
    transfer.restrict(on_fine, fine.scratch(), coarse.scratch());
    on_coarse.add(KeepEntry{probe, coarse.pattern, coarse_of_k, coarse.scratch(), coarse.entries});
  }
  on_coarse.run();
}

}  // namespace minioc::detail
