#pragma once

#include <optional>
#include <tuple>
#include <variant>

#include "kernel/pass.hpp"
#include "multigrid/transfer/adapted.hpp"
#include "multigrid/transfer/stages.hpp"

namespace minioc::detail {

/// Moves fields of one or two components between a level and the next coarser one.
/// Every rank of the fine level takes part, whether or not it has a part of the coarse one.
class Transfer {
 public:
  Transfer(Subgrid& fine, Subgrid& coarse);

  /// Makes linear interpolation and restriction follow a varying `diffusion`, for fields of its
  /// precision or a higher one. `finer` is the transfer from the level before, if any. For the
  /// last, see AdaptedWeights. Collective.
  template <class Weight>
  void adapt(const Diffusion<Weight>& diffusion, const Transfer* finer, bool keeps_mesh_volumes);
  void stop_adapting() { adapted_ = {}; }
  bool is_adapted() const { return adapted_.index() != 0; }
  template <class Weight>
  const AdaptedWeights<Weight>& adapted() const {
    return std::get<AdaptedWeights<Weight>>(adapted_);
  }

  bool halves_every_axis() const;
  /// Adds to a coarse pass the stage that writes what each node stands for, if the transfer is
  /// adapted. Else those are the mesh's volumes, and it returns false.
  bool add_coarse_volumes(Pass& pass, const Field<double>& volumes) const;

  /// The coarse nodes that this rank's fine stages write.
  const Box& under() const { return under_; }
  Box unknowns_under() const { return intersect(under_, coarse_.unknowns); }
  /// What a stage of a fine pass is to write in the place of `coarse`. Collective.
  template <class T>
  Field<T> destination(const Field<T>& coarse);
  /// Runs that pass. Where the coarse level is on fewer ranks, it carries all destinations to them.
  void run_and_gather(Pass& pass);

  /// For a pass that run_and_gather() will run.
  template <class T>
  void add_restriction(Pass& pass, const Field<T>& fine, const Field<T>& coarse,
                       Restricted what = Restricted::load);

  /// Runs the fine `pass` with restriction as its last stage.
  template <class T>
  void restrict(Pass& pass, const Field<T>& fine, const Field<T>& coarse,
                Restricted what = Restricted::load) {
    add_restriction(pass, fine, coarse, what);
    run_and_gather(pass);
  }

  /// The average of `fine` with `weights`. Where those are 0 its values play no part. `prefer_own`
  /// takes the value under a coarse node, if that has a weight.
  void average(const Field<double>& fine, const Field<double>& weights, const Field<double>& coarse,
               bool prefer_own);
  /// Copies the fine values under the coarse nodes, boundary included. Infinities stay as they are.
  void inject(const Field<double>& fine, const Field<double>& coarse);

  // These two add a stage to a fine pass. `coarse` must not change until that has run.
  /// fine += factor * linear interpolation, on `colour`.
  template <class T>
  void add_interpolation(Pass& pass, const Field<T>& coarse, const Field<T>& fine,
                         Colour colour = every_node, T factor = 1);
  /// fine = (fine or 0) + factor * cubic interpolation.
  void add_cubic(Pass& pass, const Field<double>& coarse, const Field<double>& fine, double factor,
                 bool add);

  // The stages of a transfer that is not adapted, to join with others.
  /// Where the coarse level is on fewer ranks, carries what interpolation reads of it to this one.
  template <class T>
  Field<T> scatter(const Field<T>& coarse, int points);
  /// `coarse` must be a destination().
  template <class T, bool Halving, int components>
  Restrict<T, Halving, components> restriction(const Field<T>& fine, const Field<T>& coarse,
                                               bool red_only) const {
    const Axis& y = fine_.plan.mesh.axes[1];
    const bool has_three_rows =
        fine_.plan.ratio[1] == 2 && y.cells % 2 == 0 && !y.open_low && !y.open_high;
    return {fine,
            coarse,
            unowned(std::get<ForScalar<T>>(for_scalar_).restriction),
            as_offset(fine_.plan.ratio),
            Numbering(fine_.unknowns),
            red_only,
            has_three_rows};
  }
  /// `coarse` must come from scatter().
  template <class T, bool Halving, int components>
  Interpolate<T, 2, Halving, components> interpolation(const Field<T>& coarse, const Field<T>& fine,
                                                       T factor) const {
    return {coarse,
            fine,
            unowned(std::get<ForScalar<T>>(for_scalar_).linear),
            as_offset(fine_.plan.ratio),
            as_offset(coarse_.plan.mesh.cells()),
            factor,
            true};
  }

 private:
  template <class T>
  using Tables = std::array<OwnedField<T>, 3>;
  template <class T>
  static AxisWeights<T> unowned(const Tables<T>& tables) {
    return {{tables[0], tables[1], tables[2]}};
  }
  template <class T>
  struct ForScalar {
    Tables<T> linear;
    Tables<T> restriction;
    /// Where the coarse level is on fewer ranks: its nodes over this rank's fine ones.
    OwnedField<T> buffer;
    int taken = 0;  ///< The buffer's components that are destinations.
  };

  template <class T>
  void prepare();
  /// Calls `use(weights)` if the transfer is adapted, and returns whether it is.
  template <class T, class Use>
  bool with_adapted(const Use& use) const;
  Box buffer_nodes() const;

  Subgrid& fine_;
  Subgrid& coarse_;
  Box under_;
  std::tuple<ForScalar<float>, ForScalar<double>> for_scalar_;
  Tables<double> cubic_;
  std::variant<std::monostate, AdaptedWeights<float>, AdaptedWeights<double>> adapted_;
  ExchangePlan gather_plan_;
  ExchangePlan scatter_plan_;
  std::optional<Exchange> gather_;  ///< Of the destinations so far.
};

}  // namespace minioc::detail
