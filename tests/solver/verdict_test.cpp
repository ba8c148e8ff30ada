// The verdict alone, on answers that are spoiled on purpose.

#include "solver/verdict/verdict.hpp"

#include <gtest/gtest.h>

#include "kernel/fill.hpp"
#include "solver/engine.hpp"
#include "solver/newton/adjoint.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

struct AddTo {
  static constexpr const char* label = "miniOC::Test::spoil";
  Field<double> field;
  Numbering where;
  double amount;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    field.set(n, 0, field(n) + (where.has(n.i(), n.j, n.k) ? amount : 0));
  }
  void declare(Access& access) const { access.reads(field).writes(field); }
};

/// A solved problem, whose answer a test may change.
class Answer {
 public:
  explicit Answer(const Problem& problem)
      : solver_({{32, 32, 0}}, problem),
        result(solver_.solve()),
        fields(solver_.engine().finest()) {}

  void add(const Field<double>& field, double amount,
           const Box& where = {{11, 13, 0}, {12, 14, 1}}) const {
    Pass(fields.grid, Operation::setup).add(AddTo{field, Numbering(where), amount}).run();
  }
  void scale(const Field<double>& field, double factor) const {
    Pass(fields.grid, Operation::setup).add(Copy<double>{field, field, factor}).run();
  }
  Field<double> state() const { return fields.solution.slice(0); }
  Field<double> adjoint() const { return fields.solution.slice(1); }

  Verdict verdict(Standard standard = {1e-10}) const {
    return judge(fields, Variant::given, standard);
  }
  std::optional<Status> status() const { return verdict().status; }

 private:
  Solver solver_;

 public:
  Result result;
  Discretization& fields;
};

Problem capped() {
  Problem problem = test::example2(1e-4, 0);
  problem.state_upper = 0.05;
  return problem;
}

Problem with_a_tiny_alpha(double alpha) {
  Problem problem;
  problem.alpha = alpha;
  problem.beta = 1e-3;
  problem.target = test::formula([](double x, double y, double /*z*/) {
    return std::sin(test::pi * x) * std::sin(test::pi * y);
  });
  return problem;
}

TEST(Verdict, OneSpoiledNodeOfEitherFieldIsNoSuccess) {
  Problem reacting = test::everything_varies();
  reacting.reaction.cubic = 20;
  for (const Problem& problem : {test::example2(1e-4, 1e-3), reacting}) {
    for (const int component : {0, 1}) {
      const Answer answer(problem);
      EXPECT_EQ(answer.status(), Status::converged);
      answer.add(answer.fields.solution.slice(component), 1e-9);
      EXPECT_EQ(answer.status(), std::nullopt) << component;
      EXPECT_EQ(answer.verdict({1e-3}).status, Status::converged);
      answer.add(answer.fields.solution.slice(component), NAN);
      EXPECT_EQ(answer.status(), Status::diverged);
    }
  }
}

TEST(Verdict, AControlThatHasLostItsDigitsIsNotExcused) {
  const Answer answer(with_a_tiny_alpha(1e-22));
  EXPECT_EQ(answer.status(), Status::converged);
  join_adjoint(answer.fields);
  EXPECT_EQ(answer.status(), std::nullopt);
  EXPECT_GT(answer.verdict().residuals.state.relative(), 1);
}

TEST(Verdict, AGoodConductorsRoundingHidesNoErrorElsewhere) {
  Problem problem = test::example2(1e-2, 0);
  problem.diffusion = test::formula([](double x, double y, double /*z*/) {
    return std::max(std::abs(x - 0.5), std::abs(y - 0.5)) < 0.2 ? 1e11 : 1;
  });
  problem.source = 10;
  const Answer answer(problem);
  ASSERT_TRUE(answer.result.succeeded()) << answer.result.message;
  answer.scale(answer.state(), 1 + 1e-4);
  const Verdict verdict = answer.verdict();
  EXPECT_TRUE(verdict.residuals.state.is_near_floor());
  EXPECT_FALSE(verdict.residuals.state_error.is_within(1e-5, 0));
  EXPECT_EQ(answer.status(), std::nullopt);
}

TEST(Verdict, NorDoesAnOffset) {
  Problem problem;
  problem.alpha = 1e-4;
  problem.boundary = 300;
  problem.target = test::formula([](double x, double /*y*/, double /*z*/) { return 300 + x; });
  problem.diffusion = test::inclusion(1e12);
  const Answer answer(problem);
  ASSERT_TRUE(answer.result.succeeded()) << answer.result.message;
  answer.add(answer.state(), 1e-4, answer.fields.grid.unknowns);
  EXPECT_TRUE(answer.verdict().residuals.state.is_near_floor());
  EXPECT_EQ(answer.status(), std::nullopt);
}

TEST(Verdict, TheGridsAccuracyIsNoExcuseForAWrongState) {
  const Answer answer(test::example2(1e-4, 1e-3));
  answer.add(answer.state(), 1e-4);
  EXPECT_EQ(answer.verdict({1e-10, true}).status, Status::converged);
  answer.scale(answer.state(), 0.9);
  EXPECT_EQ(answer.verdict({1e-10, true}).status, std::nullopt);
}

TEST(Verdict, ABoundMustHoldAndItsMultiplierMustPressOnIt) {
  const std::array<std::pair<double, std::optional<Status>>, 5> cases{{
      {0, Status::converged},
      {-1e-9, Status::acceptable},
      {1e-9, Status::acceptable},
      {-1e-4, std::nullopt},  // The state breaks it.
      {1e-4, std::nullopt},   // The state keeps clear, and a better control exists.
  }};
  const Answer answer(capped());
  for (const auto& [shift, expected] : cases) {
    answer.fields.state_upper.make_constant(0.05 + shift);
    EXPECT_EQ(answer.status(), expected) << shift;
  }
  answer.fields.state_upper.make_constant(0.05);
  answer.scale(answer.fields.multiplier.field(), 0.9);
  EXPECT_EQ(answer.status(), std::nullopt);
}

TEST(Verdict, TheGapBoundsWhatAnotherControlGains) {
  const Answer answer(capped());
  Problem looser = capped();
  looser.state_upper = 0.06;
  const double gain = 1 - Answer(looser).result.objective / answer.result.objective;
  answer.fields.state_upper.make_constant(0.06);
  EXPECT_GE(answer.verdict().gap, gain);
  EXPECT_LE(answer.verdict().gap, 1.2 * gain);
}

TEST(Verdict, ForAVanishingAlphaTheOptimumOfALargerOneWillNotDo) {
  const double best = Answer(with_a_tiny_alpha(0)).result.objective;
  for (const double alpha : {1e-6, 1e-12}) {
    const Answer answer(with_a_tiny_alpha(alpha));
    answer.fields.alpha_vanishes = true;
    answer.fields.volume_alpha = 0;
    const Verdict verdict = answer.verdict();
    EXPECT_EQ(verdict.status, alpha > 1e-9 ? std::nullopt : std::optional(Status::acceptable));
    EXPECT_GE(verdict.gap, 1 - best / in_users_units(verdict.objective.total(), answer.fields));
  }
}

TEST(Verdict, AnExtremeControlProvesNothingIfTheReactionMayFall) {
  Problem problem = capped();
  problem.lower = 2;
  problem.reaction.cubic = 1;
  const Answer answer(problem);
  EXPECT_EQ(answer.status(), Status::infeasible);

  // The same state equation, but for a term that is too small to show.
  answer.fields.quadratic.make_constant(1e-12);
  EXPECT_EQ(answer.status(), std::nullopt);
  answer.fields.state_lower.make_constant(0);
  EXPECT_EQ(answer.status(), Status::infeasible);

  answer.fields.lower.make_constant(1.9);
  EXPECT_EQ(answer.status(), std::nullopt);
  answer.fields.lower.make_constant(2);
  answer.scale(answer.state(), 1.01);
  EXPECT_EQ(answer.status(), std::nullopt);
}

TEST(Verdict, AnExtremeControlProvesNothingUnlessTheWallsAreAtTheirsToo) {
  for (const Control kind : {Control::flux, Control::state}) {
    // With a nonlinear reaction there is no witness.
    Problem problem = capped();
    problem.lower = 0;
    problem.reaction.cubic = 1;
    problem.source = 0.55;
    problem.walls.x_low = Wall::with_control(kind, 1e-3);
    problem.walls.x_low->lower = 0.045;
    const Answer answer(problem);
    EXPECT_EQ(answer.result.status, Status::infeasible);
    EXPECT_EQ(answer.status(), Status::infeasible);

    // The answer stays as it is, but the wall could now do more.
    ActiveWall& wall = answer.fields.active.walls[0];
    answer.fields.own_wall_controls[0] = OwnedWallValues(answer.fields.grid, 0);
    Kokkos::deep_copy(Unmanaged<double>(answer.fields.own_wall_controls[0].values, 33), 0.045);
    answer.fields.own_control.make_varying("control", answer.fields.grid);
    EXPECT_EQ(answer.status(), Status::infeasible);
    wall.lower = wall.least = OwnedWallValues(-1.0);
    EXPECT_EQ(answer.status(), std::nullopt);

    problem.walls.x_low->lower = -1;
    EXPECT_TRUE(Answer(problem).result.succeeded());
  }
}

TEST(Verdict, AWitnessMustSolveItsEquationAndMeetNoInfiniteBound) {
  // Either bound alone can be met.
  Problem problem = test::example2(1e-4, 0);
  problem.state_upper =
      test::formula([](double x, double /*y*/, double /*z*/) { return x < 0.5 ? 0 : HUGE_VAL; });
  problem.state_lower = test::formula([](double x, double y, double /*z*/) {
    return std::hypot(x - 0.53, y - 0.5) < 0.02 ? 0.6 : -HUGE_VAL;
  });
  const Answer answer(problem);
  ASSERT_TRUE(answer.fields.witness.allocated());
  EXPECT_EQ(answer.status(), Status::infeasible);

  for (const double upper : {1e4, HUGE_VAL}) {
    answer.fields.upper.make_constant(upper);
    EXPECT_EQ(answer.status(), std::nullopt) << upper;
  }
  answer.fields.upper.make_constant(30);
  EXPECT_EQ(answer.status(), Status::infeasible);
  answer.scale(answer.fields.witness, 0.99);
  EXPECT_EQ(answer.status(), std::nullopt);
}

}  // namespace
}  // namespace minioc::detail
