#include "solver/interior/wall_variables.hpp"

#include "kernel/largest.hpp"
#include "solver/interior/iterate.hpp"
#include "solver/interior/iterate_stages.hpp"

namespace minioc::detail {
namespace {

/// The components of Layer::data. Each part has a slope.
namespace of_force {
enum : int { lower, upper, alpha, least_cost, slope };
}

/// From a WallControl to its force, and to the cost of that for each unit of volume.
struct TakeWallControl {
  static constexpr const char* label = "miniOC::InteriorPoint::take_wall_control";
  WallControl wall;
  Field<double> stored_adjoint;
  Field<double> data, forces;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const double gain = wall.gain(n);
    const double reach = wall.reach(n);
    const double curvature = wall.curvature(n);
    data.set(n, of_force::lower, gain * wall.lower(n));
    data.set(n, of_force::upper, gain * wall.upper(n));
    data.set(n, of_force::alpha, wall.own_alpha(n) / (reach * gain));
    data.set(n, of_force::least_cost,
             curvature > 0 ? squared(wall.offset(n)) / (2 * curvature * wall.thickness) : 0);
    const double force = clamped(wall.force(n, stored_adjoint(n)), data(n, of_force::lower),
                                 data(n, of_force::upper));
    for (int part = 0; part < forces.components(); ++part) {
      const double sign = part == 0 ? 1 : -1;
      data.set(n, of_force::slope + part, (sign * wall.beta - wall.offset(n)) / reach);
      forces.set(n, part, forces.components() == 1 || sign * force > 0 ? force : 0);
    }
  }
  void declare(Access& access) const {
    wall.declare(access.samples(stored_adjoint).writes(data).writes(forces));
  }
};

struct WidthOfForce {
  Field<double> data;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    return data(n, of_force::upper) - data(n, of_force::lower);
  }
};

struct AddForce {
  static constexpr const char* label = "miniOC::InteriorPoint::wall_force";
  Field<double> data, forces, r_f;
  Volumes<double> volumes;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 2> operator()(Node n) const {
    const double force = sum_of_components(forces, n);
    r_f.set(n, 0, r_f(n) + force);
    return {{force * force, volumes(n) * data(n, of_force::least_cost)}};
  }
  void declare(Access& access) const {
    access.samples(data).samples(forces).samples(r_f).writes(r_f);
  }
};

/// As PublishControl.
struct PublishWallControl {
  static constexpr const char* label = "miniOC::InteriorPoint::wall_control";
  WallControl wall;
  double inertia, most_share;
  Field<double> adjoint, forces;
  Field<double> control;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const double force = sum_of_components(forces, n);
    LocalLaw<double> law = wall.at(n);
    law.inverse_alpha = 1 / (wall.own_alpha(n) + inertia * wall.reach(n) * wall.gain(n));
    const double moved = law.control(wall.reach(n) * (adjoint(n) + inertia * force));
    const double v = force / wall.gain(n);
    const bool is_far = magnitude(moved - v) > most_share * magnitude(v);
    control.set(n, 0, is_far ? clamped(v, law.lower, law.upper) : moved);
  }
  void declare(Access& access) const {
    wall.declare(access.samples(adjoint).samples(forces).writes(control));
  }
};

/// What the law gives where no adjoint reaches.
struct IdleWallControl {
  WallControl wall;
  WallValues own;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    own.at(Node::at(i, j, k)) = wall.control(Node::at(i, j, k), 0);
  }
};

}  // namespace

WallVariables::WallVariables(Discretization& problem, const Field<double>& adjoint)
    : problem_(&problem) {
  Subgrid& grid = problem.grid;
  for (const WallControl& control : problem.wall_controls()) {
    const int parts = control.beta > 0 ? 2 : 1;
    const Box own = intersect(grid.owned, control.nodes);
    const int cells = grid.plan.mesh.axes[control.face / 2].cells;
    Layer layer{control, static_cast<double>(cells), 0, {}, {}, {}, {}};
    grid.communicator.agree([&] {
      layer.data = {"data of a wall's force", own, of_force::slope + parts};
      layer.forces = {"parts of a wall's force", own, parts};
      for (int c = 0; c < parts; ++c)
        layer.pairs.emplace_back("slacks and multipliers", own, Barrier::components);
    });
    Pass(grid, Operation::nest, control.nodes)
        .add(TakeWallControl{control, problem.solution.slice(1), layer.data, layer.forces})
        .run();
    layer.widest = largest(grid, control.nodes, WidthOfForce{layer.data});
    const auto of = [&](int component) { return Coefficient(layer.data.slice(component)); };
    for (int c = 0; c < parts; ++c) {
      const Barrier barrier{of(of_force::lower), of(of_force::upper),
                            parts == 2 && c == 0 ? 0 : -HUGE_VAL, c == 1 ? 0 : HUGE_VAL,
                            layer.pairs[c]};
      layer.parts.push_back(
          {barrier, layer.forces.slice(c), adjoint, of(of_force::alpha), of(of_force::slope + c)});
    }
    // From here on it is the law alone, for an adjoint without a base.
    layer.control.own = {};
    layer.control.base = {};
    layers_.push_back(std::move(layer));
  }
}

template <class Use>
void WallVariables::for_each_part(const Use& use) const {
  for (const Layer& layer : layers_) {
    for (const ControlPart& part : layer.parts) {
      Pass pass(problem_->grid, Operation::residual, layer.control.nodes);
      use(layer, part, pass);
      pass.run();
    }
  }
}

/// A flux is spread over one layer, and a state acts through one more difference.
double WallVariables::ratio(const Layer& layer, const Sizes& sizes) const {
  const double beside = layer.control.sets_state ? layer.cells : 1;
  const double force = problem_->typical_stiffness() * sizes.state * layer.cells * beside;
  return (layer.widest > 0 ? std::min(force, layer.widest) : force) * beside / sizes.adjoint;
}

void WallVariables::centre(const Sizes& sizes, double product) {
  for_each_part([&](const Layer& layer, const ControlPart& part, Pass& pass) {
    pass.add(Centre<ControlPart>{part, ratio(layer, sizes), layer.cells * product});
  });
}

double WallVariables::add_standing(const Field<double>& r_f, Standing& now) const {
  if (layers_.empty()) return 0;
  const Volumes<double> volumes(problem_->grid.plan.mesh);
  for_each_part([&](const Layer& layer, const ControlPart& part, Pass& pass) {
    const auto [bounds, complementarity, infeasibility, cost] =
        pass.run(SumBarrier<ControlPart>{part, volumes});
    now.bounds += layer.cells * bounds;
    now.complementarity += complementarity;
    now.infeasibility += infeasibility;
    now.objective += cost;
  });
  double terms = 0;
  for (const Layer& layer : layers_) {
    const auto [squares, cost] = Pass(problem_->grid, Operation::statistics, layer.control.nodes)
                                     .run(AddForce{layer.data, layer.forces, r_f, volumes});
    terms += squares / (layer.control.sets_state ? squared(layer.cells) : 1);
    now.objective += cost;
  }
  return terms;
}

void WallVariables::regularize(const Sizes& sizes, double inertia) {
  for (Layer& layer : layers_) {
    for (ControlPart& part : layer.parts) part.inertia = inertia / ratio(layer, sizes);
  }
}

void WallVariables::add_response(Aim aim, bool of_coupling, double factor,
                                 const Field<double>& to) const {
  for_each_part([&](const Layer& layer, const ControlPart& part, Pass& pass) {
    pass.add(AddResponse<ControlPart>{part, layer.own(aim), of_coupling, factor, to});
  });
}

void WallVariables::measure(const FeltStep& felt, const Field<double>& steepest,
                            Outlook& outlook) const {
  for_each_part([&](const Layer& layer, const ControlPart& part, Pass& pass) {
    const auto [slope, curvature] =
        pass.run(MeasureStep<ControlPart>{part,
                                          {felt.step, felt.unit, layer.own(felt.aim)},
                                          Volumes<double>(problem_->grid.plan.mesh),
                                          steepest});
    outlook.slope += slope;
    outlook.curvature += curvature;
  });
}

void WallVariables::advance(const FeltStep& felt, double length) const {
  for_each_part([&](const Layer& layer, const ControlPart& part, Pass& pass) {
    pass.add(TakeStep<ControlPart>{part, {felt.step, felt.unit, layer.own(felt.aim)}, length});
  });
}

void WallVariables::publish(const Sizes& sizes, double most_share) const {
  for (const Layer& layer : layers_) {
    Subgrid& grid = problem_->grid;
    const WallControl& wall = layer.control;
    // A whole field carries them to the rank that has the wall's nodes.
    const Field<double> carrier = problem_->own_control.field();
    Pass(grid, Operation::nest, wall.nodes)
        .add(PublishWallControl{wall, 1 / ratio(layer, sizes), most_share / layer.cells,
                                layer.parts[0].adjoint, layer.forces, carrier})
        .run();
    const OwnedWallValues own(grid, wall.face, 1, grid.communicator);
    for_each_node(grid.context, "miniOC::InteriorPoint::idle_wall",
                  intersect(grid.stored, grid.plan.mesh.face(wall.face)),
                  IdleWallControl{wall, own});
    own.take(grid, wall.nodes, carrier);
    problem_->own_wall_controls[wall.face] = own;
  }
}

}  // namespace minioc::detail
