#include "multigrid/transfer/transfer.hpp"

#include <vector>

#include "kernel/fill.hpp"
#include "multigrid/transfer/sampling_stages.hpp"
#include "multigrid/transfer/weights.hpp"

namespace minioc::detail {
namespace {

/// The most in one gather: a residual and the Jacobian's coefficients, or the data that are
/// averaged.
constexpr int usual_components = 8;

/// `weight(index, tap)` for the indices of `box` along `axis`, and the taps from `first_tap` on.
template <class T, class Weight>
OwnedField<T> tabulate(const Box& box, int axis, int first_tap, int taps, const Weight& weight) {
  const Box line{{box.begin[axis], 0, 0}, {box.end[axis], 1, 1}};
  const Layout layout(line, taps);
  std::vector<T> values(static_cast<std::size_t>(Layout::size(line, taps)));
  for (int index = line.begin[0]; index < line.end[0]; ++index) {
    const Node n = Node::at(index, 0, 0);
    for (int tap = 0; tap < taps; ++tap) {
      values[layout.row_start(n, tap) + n.half_i] = static_cast<T>(weight(index, first_tap + tap));
    }
  }
  return {"transfer weights", line, taps, values};
}

template <class T>
OwnedField<T> interpolation_table(const Subgrid& fine, const Subgrid& coarse, int axis,
                                  int points) {
  return tabulate<T>(fine.stored, axis, 2 - points, 2 * points - 2, [&](int node, int tap) {
    return interpolation_weight(fine.plan.mesh.axes[axis], coarse.plan.mesh.axes[axis], points,
                                node, tap);
  });
}

template <class T>
struct ClearNode {
  Field<T> field;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    for (int c = 0; c < field.components(); ++c) field.set(Node::at(i, j, k), c, 0);
  }
};

/// Calls `use(halving, components)` with the two as compile-time constants.
template <class Use>
void specialize(bool halving, int components, const Use& use) {
  const auto with = [&](auto halves) {
    if (components == 1) {
      use(halves, std::integral_constant<int, 1>{});
    } else {
      use(halves, std::integral_constant<int, 2>{});
    }
  };
  halving ? with(std::true_type{}) : with(std::false_type{});
}

}  // namespace

Transfer::Transfer(Subgrid& fine, Subgrid& coarse)
    : fine_(fine), coarse_(coarse), under_(fine.plan.under(fine.context.world.rank())) {
  prepare<float>();
  prepare<double>();
  for (int axis = 0; axis < 3; ++axis) {
    cubic_[axis] = interpolation_table<double>(fine, coarse, axis, 4);
  }
  if (fine.plan.gathers) {
    const int rank = fine.context.world.rank();
    gather_plan_ = plan_gather(fine.plan, coarse.plan, rank);
    scatter_plan_ = plan_scatter(fine.plan, coarse.plan, rank);
  }
}

template <class T>
void Transfer::prepare() {
  auto& own = std::get<ForScalar<T>>(for_scalar_);
  for (int axis = 0; axis < 3; ++axis) {
    const int q = fine_.plan.ratio[axis];
    own.linear[axis] = interpolation_table<T>(fine_, coarse_, axis, 2);
    own.restriction[axis] =
        tabulate<T>(unknowns_under(), axis, 1 - q, 2 * q - 1, [&](int node, int tap) {
          return restriction_weight(fine_.plan.mesh.axes[axis], coarse_.plan.mesh.axes[axis], node,
                                    tap);
        });
  }
  if (fine_.plan.gathers) own.buffer = {"gathered field", buffer_nodes(), usual_components};
}

Box Transfer::buffer_nodes() const {
  const Box footprint = fine_.plan.coarse_footprint(fine_.context.world.rank());
  return coarse_.plan.mesh.padded(footprint, coarse_.plan.padding());
}

template <class Weight>
void Transfer::adapt(const Diffusion<Weight>& diffusion, const Transfer* finer,
                     bool keeps_mesh_volumes) {
  const TapWalk walk{as_offset(fine_.plan.ratio), Numbering(fine_.unknowns)};
  const Box under = unknowns_under();
  fine_.context.world.agree([&] {
    adapted_ = AdaptedWeights<Weight>{{"interpolation weights", fine_, count_corners(walk.ratio)},
                                      {"restriction weights", under, walk.count()},
                                      {"volumes", coarse_},
                                      walk,
                                      under,
                                      keeps_mesh_volumes};
  });
  const AdaptedWeights<Weight>& weights = adapted<Weight>();
  find_interpolation(fine_, diffusion, unowned(std::get<ForScalar<Weight>>(for_scalar_).linear),
                     weights);
  Field<Weight> fine_volumes;
  if (finer != nullptr && finer->is_adapted())
    fine_volumes = finer->adapted<Weight>().coarse_volumes;
  Pass pass(fine_, Operation::setup);
  add_transposition(pass, fine_, weights, fine_volumes,
                    destination<Weight>(weights.coarse_volumes));
  run_and_gather(pass);
}

template <class T, class Use>
bool Transfer::with_adapted(const Use& use) const {
  if (const auto* weights = std::get_if<AdaptedWeights<float>>(&adapted_)) {
    use(*weights);
  } else if constexpr (std::is_same_v<T, double>) {
    if (is_adapted()) use(adapted<double>());
  }
  return is_adapted();
}

bool Transfer::add_coarse_volumes(Pass& pass, const Field<double>& volumes) const {
  return with_adapted<double>([&](const auto& weights) {
    using Weight = decltype(weights.coarse_volumes(Node{}));
    pass.add(Copy<Weight, double>{weights.coarse_volumes, volumes});
  });
}

bool Transfer::halves_every_axis() const {
  return fine_.plan.ratio == Ratio{2, 2, fine_.dimension == 3 ? 2 : 1};
}

template <class T>
Field<T> Transfer::destination(const Field<T>& coarse) {
  if (!fine_.plan.gathers) return coarse;
  auto& own = std::get<ForScalar<T>>(for_scalar_);
  if (coarse.components() > own.buffer.components()) {
    fine_.context.world.agree(
        [&] { own.buffer = {"gathered field", buffer_nodes(), coarse.components()}; });
  }
  const Field<T> slice = own.buffer.slice(own.taken, coarse.components());
  own.taken += coarse.components();
  // Most stages leave the fixed nodes as they are, and must not pass on what was last sent there.
  static const std::string label = "miniOC::Transfer::clear_boundary";
  const Mesh& mesh = coarse_.plan.mesh;
  for (int face = 0; face < 2 * coarse_.dimension; ++face) {
    if (mesh.is_open(face)) continue;
    for_each_node(fine_.context, label, intersect(mesh.face(face), under_), ClearNode<T>{slice});
  }
  if (!gather_) gather_.emplace(fine_.context, Operation::gather, fine_.level);
  gather_->add(gather_plan_, slice.part(), coarse.part());
  return slice;
}

void Transfer::run_and_gather(Pass& pass) {
  pass.run();
  if (gather_) gather_->run();
  gather_.reset();
  std::apply([](auto&... own) { ((own.taken = 0), ...); }, for_scalar_);
}

template <class T>
Field<T> Transfer::scatter(const Field<T>& coarse, int points) {
  if (!fine_.plan.gathers) return coarse;
  const Field<T> local = std::get<ForScalar<T>>(for_scalar_).buffer.slice(0, coarse.components());
  const int layers = fine_.plan.coarse_layers(fine_.plan.halo, points);
  const FieldPart part = coarse.part();
  const auto is_shallow = [&](const HaloDepth& halo) { return halo.least(all_classes) < layers; };
  const auto first = part.storage->halo.begin() + part.first;
  if (coarse_.active() && std::any_of(first, first + part.count, is_shallow)) {
    Exchange(fine_.context, Operation::halo, coarse_.level)
        .add(coarse_.halo_plan(coarse_.plan), part, part, {layers, layers})
        .run();
  }
  Exchange(fine_.context, Operation::gather, fine_.level)
      .add(scatter_plan_, coarse.part(), local.part(), {layers, layers})
      .run();
  return local;
}

template <class T>
void Transfer::add_restriction(Pass& pass, const Field<T>& fine, const Field<T>& coarse,
                               Restricted what) {
  const Field<T> target = destination(coarse);
  if (with_adapted<T>([&](const auto& weights) {
        add_adapted_restriction(pass, weights, fine, target, what);
      })) {
    return;
  }
  specialize(fine_.plan.ratio[0] == 2, fine.components(), [&](auto halving, auto components) {
    pass.add_coarse(restriction<T, decltype(halving)::value, decltype(components)::value>(
                        fine, target, what == Restricted::red_load),
                    unknowns_under());
  });
}

void Transfer::average(const Field<double>& fine, const Field<double>& weights,
                       const Field<double>& coarse, bool prefer_own) {
  const TapWalk walk{as_offset(fine_.plan.ratio), Numbering(fine_.unknowns)};
  Pass pass(fine_, Operation::nest);
  pass.add_coarse(WeightedAverage{fine, weights, destination(coarse), walk, prefer_own},
                  unknowns_under());
  run_and_gather(pass);
}

void Transfer::inject(const Field<double>& fine, const Field<double>& coarse) {
  static const std::string label = "miniOC::Transfer::inject_boundary";
  const Offset ratio = as_offset(fine_.plan.ratio);
  const Mesh& mesh = coarse_.plan.mesh;
  const Field<double> target = destination(coarse);
  const InjectAnywhere on_faces{fine, target.for_writing(), ratio,
                                as_offset(fine_.plan.mesh.cells())};
  for (int face = 0; face < 2 * coarse_.dimension; ++face) {
    for_each_node(fine_.context, label, intersect(mesh.face(face), under_), on_faces);
  }
  Pass pass(fine_, Operation::nest);
  run_and_gather(
      pass.add_coarse(InjectInterior{fine, target, ratio}, intersect(under_, mesh.interior())));
}

template <class T>
void Transfer::add_interpolation(Pass& pass, const Field<T>& coarse, const Field<T>& fine,
                                 Colour colour, T factor) {
  const Field<T> source = scatter(coarse, 2);
  if (with_adapted<T>([&](const auto& weights) {
        add_adapted_interpolation(pass, weights, source, fine, colour, factor);
      })) {
    return;
  }
  specialize(fine_.plan.ratio[0] == 2, fine.components(), [&](auto halving, auto components) {
    pass.add(interpolation<T, decltype(halving)::value, decltype(components)::value>(source, fine,
                                                                                     factor),
             colour);
  });
}

void Transfer::add_cubic(Pass& pass, const Field<double>& coarse, const Field<double>& fine,
                         double factor, bool add) {
  const Field<double> source = scatter(coarse, 4);
  const auto with = [&](auto halving) {
    using Stage = Interpolate<double, 4, decltype(halving)::value, 2>;
    pass.add(Stage{source, fine, unowned(cubic_), as_offset(fine_.plan.ratio),
                   as_offset(coarse_.plan.mesh.cells()), factor, add});
  };
  fine_.plan.ratio[0] == 2 ? with(std::true_type{}) : with(std::false_type{});
}

#define MINIOC_INSTANTIATE(T)                                                                   \
  template void Transfer::adapt(const Diffusion<T>&, const Transfer*, bool);                    \
  template Field<T> Transfer::destination(const Field<T>&);                                     \
  template Field<T> Transfer::scatter(const Field<T>&, int);                                    \
  template void Transfer::add_restriction(Pass&, const Field<T>&, const Field<T>&, Restricted); \
  template void Transfer::add_interpolation(Pass&, const Field<T>&, const Field<T>&, Colour, T);
MINIOC_INSTANTIATE(float)
MINIOC_INSTANTIATE(double)
#undef MINIOC_INSTANTIATE

}  // namespace minioc::detail
