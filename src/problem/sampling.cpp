#include "problem/sampling.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <future>
#include <limits>
#include <optional>
#include <thread>
#include <vector>

#include "kernel/pass.hpp"
#include "problem/faults.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

constexpr std::int64_t block_nodes = 1 << 18;
constexpr std::int64_t thread_block_nodes = 1 << 14;
constexpr double largest = std::numeric_limits<double>::max();

/// Whole planes or whole rows, so that the blocks follow each other in the box's numbering.
std::vector<Box> split(const Box& box, std::int64_t most_nodes) {
  std::vector<Box> blocks;
  if (box.empty()) return blocks;
  const auto rows = static_cast<int>(std::max<std::int64_t>(1, most_nodes / box.extent(0)));
  const int planes = std::max(1, rows / box.extent(1));
  for (int k = box.begin[2]; k < box.end[2]; k += planes) {
    for (int j = box.begin[1]; j < box.end[1]; j += rows) {
      blocks.push_back(intersect(box, {{box.begin[0], j, k}, {box.end[0], j + rows, k + planes}}));
    }
  }
  return blocks;
}

/// A Kokkos for a GPU often has no host threads, and one thread would take minutes to fill a
/// device.
template <class Body>
void on_host_threads(std::size_t count, const Body& body) {
  if (MINIOC_ON_DEVICE == 0 || HostExecutionSpace().concurrency() > 1) {
    Kokkos::parallel_for("miniOC::Sampling::evaluate", Range<HostExecutionSpace>(0, count), body);
    return;
  }
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) body(index);
  };
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min<std::size_t>(count, std::thread::hardware_concurrency())) {
    helpers.push_back(std::async(work));
  }
  work();
  for (auto& helper : helpers) helper.get();
}

void sample_on_threads(const Grid& geometry, const Data& data, const Box& block, double* values) {
  const std::vector<Box> parts = split(block, thread_block_nodes);
  std::vector<std::exception_ptr> failures(parts.size());
  const Numbering numbering(block);
  const auto sample_part = [&](std::int64_t index) {
    const Box& part = parts[index];
    try {
      data.sampler()(geometry, part,
                     values + numbering(part.begin[0], part.begin[1], part.begin[2]));
    } catch (...) {
      failures[index] = std::current_exception();
    }
  };
  on_host_threads(parts.size(), sample_part);
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

struct StoreBlock {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Sampling::store";
  const double* values;
  Numbering block;
  Field<double> field;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    const auto value = load_strided<W>(values + block(n.i(), n.j, n.k), 2);
    field.set(n, 0, value);
    return {{magnitude(value)}};
  }
  void declare(Access& access) const { access.writes(field); }
};

KOKKOS_INLINE_FUNCTION bool obeys(Rule rule, double value) {
  switch (rule) {
    case Rule::positive:
      return value > 0 && value <= largest;
    case Rule::non_negative:
      return value >= 0 && value <= largest;
    case Rule::below_infinity:
      return value <= largest;
    case Rule::above_minus_infinity:
      return value >= -largest;
    case Rule::anything:
      return true;
    default:
      return magnitude(value) <= largest;
  }
}

std::string complaint(Rule rule, double value) {
  constexpr std::array<const char*, 5> wanted{"finite", "finite and above 0",
                                              "finite and 0 or more", "a number or -inf",
                                              "a number or inf"};
  return std::string("must be ") + wanted.at(static_cast<int>(rule)) + ", but is " + to_text(value);
}

struct BreaksRule {
  Rule rule;
  Field<double> field;
  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const {
    return !obeys(rule, field(i, j, k));
  }
};

}  // namespace

void for_each_sample(const Subgrid& grid, const Grid& geometry, const Box& nodes, const Data& data,
                     const std::function<void(const Box&, const double*)>& use) {
  grid.context.world.agree([&] {
    const std::vector<Box> blocks = split(intersect(grid.owned, nodes), block_nodes);
    if (blocks.empty()) return;
    const std::int64_t most = blocks.front().count();
    // Idle lanes of a pack may read the margins, but what they read is dropped.
    const Kokkos::View<double*, MemorySpace> buffer(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Sampling::block"),
        most + std::int64_t{2} * Layout::margin);
    double* values = buffer.data() + Layout::margin;
    std::vector<double> on_host(data.is_on_device() || grid.context.is_fused() ? 0 : most);
    for (const Box& block : blocks) {
      const Unmanaged<double> target(values, block.count());
      if (data.is_constant()) {
        Kokkos::deep_copy(target, data.constant());
      } else if (data.is_on_device()) {
        data.sampler()(geometry, block, values);
      } else if (on_host.empty()) {
        sample_on_threads(geometry, data, block, values);
      } else {
        sample_on_threads(geometry, data, block, on_host.data());
        Kokkos::deep_copy(target,
                          Unmanaged<double, Kokkos::HostSpace>(on_host.data(), target.size()));
      }
      use(block, values);
    }
  });
}

void require_rule(const Subgrid& grid, const Grid& geometry, const Box& nodes,
                  const Coefficient<double>& field, const std::string& key, Rule rule) {
  if (!field.varies()) {
    if (!obeys(rule, field.constant())) throw InputError(key, complaint(rule, field.constant()));
  } else if (const auto node = first_fault(grid, nodes, BreaksRule{rule, field.field()})) {
    throw InputError(key, complaint(rule, value_at(grid, field, *node)) + place(geometry, *node));
  }
}

double sample(Subgrid& grid, const Grid& geometry, const Box& nodes, const Data& data,
              const std::string& key, Rule rule, OwnedCoefficient<double>& field) {
  if (data.is_constant()) {
    field.make_constant(data.constant());
    field.release_unused_memory();
    require_rule(grid, geometry, nodes, field, key, rule);
    return std::abs(data.constant());
  }

  grid.context.world.agree([&] { field.make_varying(key, grid); });
  field.field().for_writing();  // also on a rank that has none of the nodes
  double sum = 0;
  for_each_sample(grid, geometry, nodes, data, [&](const Box& block, const double* values) {
    Pass pass(grid, Operation::setup, block);
    const auto magnitudes = pass.sum(StoreBlock{values, Numbering(block), field.field()});
    pass.run_locally();
    sum += magnitudes.value();
  });
  grid.context.world.sum(&sum, 1);
  // A finite sum has shown every term to be finite.
  if (rule == Rule::finite ? !std::isfinite(sum) : rule != Rule::anything)
    require_rule(grid, geometry, nodes, field, key, rule);

  return sum / static_cast<double>(nodes.count());
}

}  // namespace minioc::detail
