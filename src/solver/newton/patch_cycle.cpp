#include "solver/newton/patch_cycle.hpp"

#include "kernel/fill.hpp"
#include "runtime/available_memory.hpp"

namespace minioc::detail {

std::unique_ptr<PatchMultigrid> patch_cycle_for(Hierarchy& hierarchy, const Level<double>& level) {
  constexpr int least_fields = 32;  // before the patches are factored
  Subgrid& grid = level.grid;
  // Its top level has vectors and coefficients of its own, since GMRES uses the others.
  std::optional<Level<double>> top;
  if (!try_to_allocate(grid.communicator,
                       sizeof(double) * Layout::size(grid.allocated, least_fields),
                       [&] { top.emplace(grid); })) {
    return nullptr;
  }
  top->diffusion = level.diffusion;
  return std::make_unique<PatchMultigrid>(hierarchy, *top);
}

void linearize_as(const Level<double>& level, PatchMultigrid& cycle) {
  Level<double>& top = cycle.top();
  Pass pass(level.grid, Operation::linearize);
  const auto copy = [&](const Coefficient<double>& from, const Field<double>& to) {
    from.varies() ? pass.add(Copy<double>{from.field(), to})
                  : pass.add(Fill<double>{to, from.constant()});
  };
  copy(level.actuation, top.actuation.field());
  copy(level.observation, top.observation.field());
  if (level.reaction.varies()) {
    level.grid.communicator.agree(
        [&] { top.reaction.make_varying("coefficient of the Jacobian", level.grid); });
    copy(level.reaction, top.reaction.field());
  } else {
    top.reaction.make_constant(level.reaction.constant());
  }
  pass.run();
  cycle.linearize();
}

}  // namespace minioc::detail
