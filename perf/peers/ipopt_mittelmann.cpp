// Solves Maurer and Mittelmann's first distributed control problem with Ipopt, on miniOC's grid:
//   minimise 1/2 |y - g|^2 + alpha/2 |u|^2 over the interior nodes, where -Laplace y - y + y^3 = u,
//   y <= 0.185, 1.5 <= u <= 4.5, and y = 0 on the boundary.
// Usage: ipopt_mittelmann cells=N dimension=2 tolerance=T mumps_pivot_order=0..7

#include <IpIpoptApplication.hpp>
#include <IpSolveStatistics.hpp>
#include <IpTNLP.hpp>
#include <algorithm>
#include <vector>

#include "cube.hpp"

namespace {

using Ipopt::Index;
using Ipopt::Number;

/// The variables are all states and then all controls. The objective is divided by a cell's area
/// and the state equation multiplied by it, so that both have derivatives near 1 on any grid.
class Mittelmann1 : public Ipopt::TNLP {
 public:
  explicit Mittelmann1(const peer::Cube& square)
      : side_(square.cells - 1), nodes_(side_ * side_), area_(square.cell_volume()) {
    square.interior().for_each_node([&](const peer::Node& node) {
      const double x = static_cast<double>(node[0]) / square.cells;
      const double y = static_cast<double>(node[1]) / square.cells;
      target_.push_back(1 + 2 * (x * (x - 1) + y * (y - 1)));
    });
  }

  double objective() const { return objective_; }

  bool get_nlp_info(Index& variables, Index& equations, Index& jacobian_entries,
                    Index& hessian_entries, IndexStyleEnum& style) override {
    variables = hessian_entries = 2 * nodes_;
    equations = nodes_;
    jacobian_entries = 6 * nodes_ - 4 * side_;
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(Index, Number* lower, Number* upper, Index, Number* least,
                       Number* most) override {
    std::fill_n(lower, nodes_, -HUGE_VAL);
    std::fill_n(upper, nodes_, state_upper);
    std::fill_n(lower + nodes_, nodes_, control_lower);
    std::fill_n(upper + nodes_, nodes_, control_upper);
    std::fill_n(least, nodes_, 0);
    std::fill_n(most, nodes_, 0);
    return true;
  }

  bool get_starting_point(Index, bool, Number* x, bool wants_bound_multipliers, Number*, Number*,
                          Index, bool wants_multipliers, Number*) override {
    std::fill_n(x, nodes_, 0);
    std::fill_n(x + nodes_, nodes_, (control_lower + control_upper) / 2);
    return !wants_bound_multipliers && !wants_multipliers;
  }

  bool eval_f(Index, const Number* x, bool, Number& value) override {
    value = 0;
    for (Index at = 0; at < nodes_; ++at) {
      const double misfit = x[at] - target_[at];
      value += (misfit * misfit + alpha * x[nodes_ + at] * x[nodes_ + at]) / 2;
    }
    return true;
  }

  bool eval_grad_f(Index, const Number* x, bool, Number* gradient) override {
    for (Index at = 0; at < nodes_; ++at) {
      gradient[at] = x[at] - target_[at];
      gradient[nodes_ + at] = alpha * x[nodes_ + at];
    }
    return true;
  }

  bool eval_g(Index, const Number* x, bool, Index, Number* residual) override {
    for (Index at = 0; at < nodes_; ++at) {
      const double y = x[at];
      residual[at] = 4 * y + area_ * (y * y * y - y - x[nodes_ + at]);
      for_each_neighbour(at, [&](Index other) { residual[at] -= x[other]; });
    }
    return true;
  }

  bool eval_jac_g(Index, const Number* x, bool, Index, Index, Index* rows, Index* columns,
                  Number* values) override {
    Entries entries{rows, columns, values};
    for (Index at = 0; at < nodes_; ++at) {
      entries.add(at, at, [&] { return 4 + area_ * (3 * x[at] * x[at] - 1); });
      entries.add(at, nodes_ + at, [&] { return -area_; });
      for_each_neighbour(at, [&](Index other) { entries.add(at, other, [] { return -1; }); });
    }
    return true;
  }

  bool eval_h(Index, const Number* x, bool, Number weight, Index, const Number* multipliers, bool,
              Index, Index* rows, Index* columns, Number* values) override {
    Entries entries{rows, columns, values};
    for (Index at = 0; at < nodes_; ++at) {
      entries.add(at, at, [&] { return weight + multipliers[at] * area_ * 6 * x[at]; });
      entries.add(nodes_ + at, nodes_ + at, [&] { return weight * alpha; });
    }
    return true;
  }

  void finalize_solution(Ipopt::SolverReturn, Index, const Number*, const Number*, const Number*,
                         Index, const Number*, const Number*, Number value, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    objective_ = area_ * value;
  }

 private:
  static constexpr double alpha = 1e-3;
  static constexpr double state_upper = 0.185;
  static constexpr double control_lower = 1.5;
  static constexpr double control_upper = 4.5;

  /// Ipopt asks for a matrix's pattern, without a point to evaluate at, or for its values.
  struct Entries {
    Index* rows;
    Index* columns;
    Number* values;

    template <class Value>
    void add(Index row, Index column, const Value& value) {
      if (values != nullptr) {
        *values++ = value();
      } else {
        *rows++ = row;
        *columns++ = column;
      }
    }
  };

  template <class Visit>
  void for_each_neighbour(Index at, const Visit& visit) const {
    if (at % side_ > 0) visit(at - 1);
    if (at % side_ < side_ - 1) visit(at + 1);
    if (at >= side_) visit(at - side_);
    if (at < nodes_ - side_) visit(at + side_);
  }

  Index side_;
  Index nodes_;
  double area_;
  std::vector<double> target_;
  double objective_ = NAN;
};

}  // namespace

int main(int argc, char** argv) {
  const peer::Arguments arguments(argc, argv);
  const peer::Cube square(arguments);
  if (square.dimension != 2) peer::fail(2, "this problem needs dimension=2");
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 1);  // Nothing else in Ipopt starts threads.
  const Ipopt::SmartPtr<Mittelmann1> problem = new Mittelmann1(square);

  const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = IpoptApplicationFactory();
  const Ipopt::SmartPtr<Ipopt::OptionsList> options = ipopt->Options();
  // The adaptive barrier takes fewer steps than the default. The next three options spare it linear
  // solves: for the choice of the barrier, for needless refinement, and for the first multipliers.
  const bool accepted =
      options->SetStringValue("mu_strategy", "adaptive") &&
      options->SetStringValue("mu_oracle", "loqo") &&
      options->SetIntegerValue("min_refinement_steps", 0) &&
      options->SetNumericValue("constr_mult_init_max", 0) &&
      options->SetIntegerValue("print_level", 0) && options->SetStringValue("sb", "yes") &&
      options->SetNumericValue("tol", arguments.number("tolerance")) &&
      options->SetIntegerValue("mumps_pivot_order", arguments.integer("mumps_pivot_order"));
  // The empty name keeps Ipopt from reading an ipopt.opt in the working directory.
  if (!accepted || ipopt->Initialize(std::string()) != Ipopt::Solve_Succeeded) {
    peer::fail(2, "Ipopt refuses these options");
  }

  const double seconds = peer::seconds_of([&] { ipopt->OptimizeTNLP(GetRawPtr(problem)); });
  const Ipopt::SmartPtr<Ipopt::SolveStatistics> statistics = ipopt->Statistics();
  if (IsNull(statistics)) peer::fail(3, "Ipopt stopped without a result");
  Number dual = 0, primal = 0, complementarity = 0, overall = 0;
  statistics->ScaledInfeasibilities(dual, primal, complementarity, overall);
  peer::report("seconds", seconds);
  peer::report("iterations", statistics->IterationCount());
  peer::report("residual", overall);
  peer::report("objective", problem->objective());
}
