#include "multigrid/direct_solver.hpp"

#include <algorithm>
#include <limits>

#include "kernel/pass.hpp"
#include "multigrid/band.hpp"

namespace minioc::detail {
namespace {

using OneTeam = Kokkos::TeamPolicy<SmallWorkSpace, LightWeight>;
using Team = OneTeam::member_type;

/// A node's row has these entries, and then a conductance for each place of the 3 x 3 x 3 or 3 x 3
/// box around it.
enum RowEntry { diagonal_entry, actuation_entry, observation_entry, first_place };

KOKKOS_INLINE_FUNCTION int places(int dimension) { return dimension == 2 ? 9 : 27; }
KOKKOS_INLINE_FUNCTION int place_of(Offset to, int dimension) {
  return places(dimension) / 2 + to.i + 3 * to.j + 9 * to.k;
}
KOKKOS_INLINE_FUNCTION Offset offset_of(int place, int dimension) {
  return {place % 3 - 1, place / 3 % 3 - 1, dimension == 2 ? 0 : place / 9 - 1};
}

template <class A>
struct WriteRows {
  using Stencil = typename A::StencilType;
  static constexpr const char* label = "miniOC::DirectSolver::rows";
  A matrix;
  Field<double> rows;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    for (int entry = first_place; entry < rows.components(); ++entry) rows.set(n, entry, 0);
    double diagonal = matrix.reaction(n);
    for (int s = 0; s < Stencil::neighbours; ++s) {
      const double conductance = matrix.stencil.conductance(n, s);
      rows.set(n, first_place + place_of(Stencil::offset(s), Stencil::dimension), conductance);
      diagonal += conductance;
    }
    rows.set(n, diagonal_entry, diagonal);
    rows.set(n, actuation_entry, matrix.actuation(n));
    rows.set(n, observation_entry, matrix.observation(n));
  }
  void declare(Access& access) const { matrix.declare_coefficients(access.writes(rows)); }
};

struct Factor {
  Field<double> rows;
  BandOrder order;
  Numbering unknowns;
  int dimension;
  Band band;

  KOKKOS_INLINE_FUNCTION void fill_row(int m) const {
    const Node n = order.node(m);
    for (int place = 0; place < places(dimension); ++place) {
      const Offset to = offset_of(place, dimension);
      if (!unknowns.has(n.i() + to.i, n.j + to.j, n.k + to.k)) continue;
      const double entry = -rows(n, first_place + place);
      band(m, m + order.distance(to)) = {{entry, 0}, {0, entry}};
    }
    const double diagonal = rows(n, diagonal_entry);
    band(m, m) = {{diagonal, rows(n, observation_entry)}, {-rows(n, actuation_entry), diagonal}};
  }

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, band.blocks.extent_int(0)),
                         [&](int index) { band.blocks(index) = {}; });
    team.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamThreadRange(team, band.size), [&](int m) { fill_row(m); });
    band.factor(team);
  }
};

template <class Real>
struct Substitute {
  Field<Real> rhs;
  Field<Real> solution;
  BandOrder order;
  Band band;
  Unmanaged<Pair<double>> x;

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    const auto nodes = Kokkos::TeamThreadRange(team, band.size);
    Kokkos::parallel_for(nodes,
                         [&](int m) { x(m) = {rhs(order.node(m), 0), rhs(order.node(m), 1)}; });
    band.substitute(team, x);
    Kokkos::parallel_for(nodes, [&](int m) {
      const Pair<double> value = band(m, m).inverse() * x(m);
      set_pair(solution, order.node(m), {static_cast<Real>(value.y), static_cast<Real>(value.p)});
    });
  }
};

template <class T>
Unmanaged<T> viewed_as(const Kokkos::View<double*, MemorySpace>& numbers) {
  return Unmanaged<T>(reinterpret_cast<T*>(numbers.data()),
                      numbers.size() * sizeof(double) / sizeof(T));
}

void hand_over(const Subgrid& grid, const ExchangePlan& plan, const FieldPart& from,
               const FieldPart& to) {
  if (grid.is_split)
    Exchange(grid.context, Operation::gather, grid.level).add(plan, from, to).run();
}

/// The axes from the shortest to the longest.
std::array<int, 3> by_length(const Box& box) {
  std::array<int, 3> axes{0, 1, 2};
  std::sort(axes.begin(), axes.end(), [&](int a, int b) {
    return std::pair(box.extent(a), a) < std::pair(box.extent(b), b);
  });
  return axes;
}

}  // namespace

BandOrder::BandOrder(const Box& unknowns)
    : begin(Numbering(unknowns).begin), extent(Numbering(unknowns).extent) {
  std::array<int, 3> strides{};
  for (const int axis : by_length(unknowns)) {
    strides[axis] = size;
    if (unknowns.extent(axis) > 1) width += size;
    size *= unknowns.extent(axis);
  }
  stride = as_offset(strides);
}

DirectCost::DirectCost(const Box& unknowns) {
  const std::array<int, 3> axes = by_length(unknowns);
  const double width = 1 + unknowns.extent(axes[0]) * (1.0 + unknowns.extent(axes[1]));
  const double size = 1.0 * unknowns.extent(0) * unknowns.extent(1) * unknowns.extent(2);
  constexpr int flops_of_a_block = 16;
  flops = flops_of_a_block * size * width * width;
  bytes = sizeof(Block) * size * (2 * width + 1);
}

template <class Real>
DirectSolver<Real>::DirectSolver(Level<Real>& level)
    : level_(level),
      order_(level.grid.unknowns),
      holds_factors_(level.grid.context.world.rank() == 0),
      rows_("matrix rows", level.grid, first_place + places(level.grid.dimension)) {
  Subgrid& grid = level.grid;
  if (holds_factors_) {
    const std::size_t size = order_.size;
    constexpr int numbers_in_a_block = sizeof(Block) / sizeof(double);
    factors_ = Kokkos::View<double*, MemorySpace>(
        "miniOC::DirectSolver::factors", numbers_in_a_block * size * (2 * order_.width + 1));
    vector_ = Kokkos::View<double*, MemorySpace>("miniOC::DirectSolver::vector", 2 * size);
  }
  if (!grid.is_split) return;
  const int rank = grid.context.world.rank();
  const Partition& split = grid.plan.partition;
  const Partition whole = split.gathered({1, 1, 1});
  gather_ = plan_handover(split, whole, grid.unknowns, rank);
  scatter_ = plan_handover(whole, split, grid.unknowns, rank);
  gathered_rows_ = {"gathered rows", whole.owned(rank), rows_.components()};
  gathered_vector_ = {"gathered vector", whole.owned(rank), 2};
}

template <class Real>
void DirectSolver<Real>::factor() {
  static const std::string label = "miniOC::DirectSolver::factor";
  Subgrid& grid = level_.grid;
  Pass pass(grid, Operation::coarse_solve);
  level_.with_jacobian([&](const auto& matrix) {
    pass.add(WriteRows<std::decay_t<decltype(matrix)>>{matrix, rows_});
  });
  pass.run();
  hand_over(grid, gather_, rows_.part(), gathered_rows_.part());
  if (!holds_factors_) return;

  Timer timer(grid.context, Operation::coarse_solve, grid.level);
  timer.count(0, DirectCost(grid.unknowns).flops);
  Kokkos::parallel_for(label, OneTeam(1, Kokkos::AUTO),
                       Factor{grid.is_split ? gathered_rows_ : rows_,
                              order_,
                              Numbering(grid.unknowns),
                              grid.dimension,
                              {viewed_as<Block>(factors_), order_.size, order_.width}});
}

template <class Real>
void DirectSolver<Real>::solve() {
  static const std::string label = "miniOC::DirectSolver::solve";
  Subgrid& grid = level_.grid;
  const Field<Real>& gathered = gathered_vector_;
  const Field<Real> rhs = grid.is_split ? gathered : level_.rhs();
  const Field<Real> solution = grid.is_split ? gathered : level_.correction();
  hand_over(grid, gather_, level_.rhs().part(), rhs.part());
  if (holds_factors_) {
    Timer timer(grid.context, Operation::coarse_solve, grid.level);
    timer.count(0, 2.0 * factors_.size());
    Kokkos::parallel_for(label, OneTeam(1, Kokkos::AUTO),
                         Substitute<Real>{rhs,
                                          solution.for_writing(),
                                          order_,
                                          {viewed_as<Block>(factors_), order_.size, order_.width},
                                          viewed_as<Pair<double>>(vector_)});
  }
  hand_over(grid, scatter_, solution.part(), level_.correction().part());
}

template class DirectSolver<float>;
template class DirectSolver<double>;

}  // namespace minioc::detail
