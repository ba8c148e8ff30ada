#include "multigrid/direct_solver.hpp"

#include <algorithm>
#include <limits>

#include "kernel/pass.hpp"
#include "multigrid/direct_steps.hpp"

namespace minioc::detail {
namespace {

/// With the small levels around it, if those are being collected.
template <class Step>
void run_on_one_team(const Context& context, const Step& step) {
  static const std::string label = Step::label;
  if (context.add_to_batch(step)) return;
  context.flush();
  Kokkos::parallel_for(label, Kokkos::TeamPolicy<SmallWorkSpace, LightWeight>(1, Kokkos::AUTO),
                       step);
}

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

double flops_to_factor(const Box& unknowns) {
  const std::array<int, 3> axes = by_length(unknowns);
  const double width = 1 + unknowns.extent(axes[0]) * (1.0 + unknowns.extent(axes[1]));
  const double size = 1.0 * unknowns.extent(0) * unknowns.extent(1) * unknowns.extent(2);
  constexpr int flops_of_a_block = 16;
  return flops_of_a_block * size * width * width;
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
  Subgrid& grid = level_.grid;
  Pass pass(grid, Operation::coarse_solve);
  level_.with_jacobian([&](const auto& matrix) {
    pass.add(WriteRows<std::decay_t<decltype(matrix)>>{matrix, rows_});
  });
  pass.run();
  hand_over(grid, gather_, rows_.part(), gathered_rows_.part());
  if (!holds_factors_) return;

  Timer timer(grid.context, Operation::coarse_solve, grid.level);
  timer.count(0, flops_to_factor(grid.unknowns));
  run_on_one_team(grid.context, Factor{grid.is_split ? gathered_rows_ : rows_,
                                       order_,
                                       Numbering(grid.unknowns),
                                       grid.dimension,
                                       {viewed_as<Block>(factors_), order_.size, order_.width}});
}

template <class Real>
void DirectSolver<Real>::solve() {
  Subgrid& grid = level_.grid;
  const Field<Real>& gathered = gathered_vector_;
  const Field<Real> rhs = grid.is_split ? gathered : level_.rhs();
  const Field<Real> solution = grid.is_split ? gathered : level_.correction();
  hand_over(grid, gather_, level_.rhs().part(), rhs.part());
  if (holds_factors_) {
    Timer timer(grid.context, Operation::coarse_solve, grid.level);
    timer.count(0, 2.0 * factors_.size());
    run_on_one_team(grid.context,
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
