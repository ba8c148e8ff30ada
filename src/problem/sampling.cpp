#include "problem/sampling.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <limits>
#include <optional>
#include <thread>
#include <vector>

#include "kernel/pass.hpp"
#include "problem/faults.hpp"
#include "problem/validate.hpp"
#include "runtime/host_crew.hpp"
#include "runtime/placement.hpp"

namespace minioc::detail {
namespace {

constexpr std::int64_t least_block_nodes = 1 << 18;
constexpr std::int64_t most_block_nodes = 1 << 22;
constexpr std::int64_t part_nodes = 1 << 13;  ///< What a host thread takes at a time.
constexpr int parts_for_a_thread = 4;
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

/// Evaluates blocks of host data on all the threads that this rank has.
class HostSampler {
 public:
  HostSampler() : threads_(HostExecutionSpace().concurrency()) {
    if (MINIOC_ON_DEVICE == 0 || threads_ > 1) return;
    const std::size_t allowed = allowed_processors().size();
    threads_ =
        std::max(1, static_cast<int>(allowed > 0 ? allowed : std::thread::hardware_concurrency()));
    uses_crew_ = true;
  }

  std::int64_t block_nodes() const {
    return std::clamp(part_nodes * parts_for_a_thread * threads_, least_block_nodes,
                      most_block_nodes);
  }

  void operator()(const Grid& geometry, const Data& data, const Box& block, double* values) {
    const std::vector<Box> parts = split(block, part_nodes);
    std::vector<std::exception_ptr> failures(parts.size());
    const Numbering numbering(block);
    std::atomic<std::size_t> next{0};
    on_threads(std::min(threads_, static_cast<int>(parts.size())), [&] {
      for (std::size_t index = next++; index < parts.size(); index = next++) {
        const Box& part = parts[index];
        try {
          data.sampler()(geometry, part,
                         values + numbering(part.begin[0], part.begin[1], part.begin[2]));
        } catch (...) {
          failures[index] = std::current_exception();
        }
      }
    });
    for (const auto& failure : failures) {
      if (failure) std::rethrow_exception(failure);
    }
  }

 private:
  void on_threads(int count, const std::function<void()>& job) {
    if (uses_crew_) {
      if (!crew_) crew_.emplace(count);  // The first block is the largest.
      crew_->run(job);
    } else {
      Kokkos::parallel_for("miniOC::Sampling::evaluate",
                           Range<HostExecutionSpace>(0, count).set_chunk_size(1),
                           [&](std::int64_t /*thread*/) { job(); });
    }
  }

  int threads_;
  bool uses_crew_ = false;
  std::optional<HostCrew> crew_;
};

struct StoreBlock {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Sampling::store";
  const double* values;
  Numbering block;
  Field<double> field;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    field.set(n, 0, load_strided<W>(values + block(n.i(), n.j, n.k), 2));
  }
  void declare(Access& access) const { access.writes(field); }
};

/// The values that obey a rule other than Rule::anything. NaN is never among them.
struct Allowed {
  explicit Allowed(Rule rule)
      : least(rule == Rule::positive         ? std::numeric_limits<double>::denorm_min()
              : rule == Rule::non_negative   ? 0
              : rule == Rule::below_infinity ? -HUGE_VAL
                                             : -largest),
        most(rule == Rule::above_minus_infinity ? HUGE_VAL : largest) {}

  /// 1 for a value that is not, and else 0.
  template <class V>
  KOKKOS_INLINE_FUNCTION V faults(V value) const {
    const V one = 1 - V{};
    return value >= least ? (value <= most ? V{} : one) : one;
  }

  double least, most;
};

/// Sums the magnitudes and the faults.
struct InspectSamples {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Sampling::inspect";
  Field<double> field;
  Allowed allowed;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 2> operator()(Nodes<W> n) const {
    return {{magnitude(field(n)), allowed.faults(field(n))}};
  }
  void declare(Access& access) const { access.reads(field); }
};

std::string complaint(Rule rule, double value) {
  constexpr std::array<const char*, 5> wanted{"finite", "finite and above 0",
                                              "finite and 0 or more", "a number or -inf",
                                              "a number or inf"};
  return std::string("must be ") + wanted.at(static_cast<int>(rule)) + ", but is " + to_text(value);
}

struct BreaksRule {
  Allowed allowed;
  Field<double> field;
  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const {
    return allowed.faults(field(i, j, k)) > 0;
  }
};

}  // namespace

void for_each_sample(const Subgrid& grid, const Grid& geometry, const Box& nodes, const Data& data,
                     const std::function<void(const Box&, const double*)>& use) {
  const Context& context = grid.context;
  const bool from_host = !data.is_constant() && !data.is_on_device();
  const bool staged = from_host && !context.is_fused();
  context.world.agree([&] {
    HostSampler on_host;
    const std::vector<Box> blocks =
        split(intersect(grid.owned, nodes),
              MINIOC_ON_DEVICE != 0 && !from_host ? most_block_nodes : on_host.block_nodes());
    if (blocks.empty()) return;
    const std::int64_t most = blocks.front().count();
    // Idle lanes of a pack may read the margins, but what they read is dropped.
    const Kokkos::View<double*, MemorySpace> buffer(
        Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Sampling::block"),
        most + std::int64_t{2} * Layout::margin);
    double* values = buffer.data() + Layout::margin;
    // The host fills one half while the device takes the other.
    Kokkos::View<double*, PinnedSpace> halves;
    if (staged) {
      halves = decltype(halves)(
          Kokkos::view_alloc(Kokkos::WithoutInitializing, "miniOC::Sampling::blocks_on_host"),
          blocks.size() > 1 ? 2 * most : most);
    }
    for (std::size_t index = 0; index < blocks.size(); ++index) {
      const Box& block = blocks[index];
      double* const evaluated = !staged ? values : halves.data() + (index % 2 == 0 ? 0 : most);
      if (from_host) on_host(geometry, data, block, evaluated);
      if (index > 0) context.fence();  // The device has had all that time for the last block.
      const Unmanaged<double> target(values, block.count());
      if (data.is_constant()) {
        Kokkos::deep_copy(context.space(), target, data.constant());
      } else if (data.is_on_device()) {
        data.sampler()(geometry, block, values);
      } else if (staged) {
        Kokkos::deep_copy(context.space(), target,
                          Unmanaged<double, PinnedSpace>(evaluated, target.size()));
      }
      use(block, values);
    }
    context.fence();
  });
}

void require_rule(const Subgrid& grid, const Grid& geometry, const Box& nodes,
                  const Coefficient<double>& field, const std::string& key, Rule rule) {
  if (rule == Rule::anything) return;
  const Allowed allowed(rule);
  if (!field.varies()) {
    if (allowed.faults(field.constant()) > 0)
      throw InputError(key, complaint(rule, field.constant()));
  } else if (const auto node = first_fault(grid, nodes, BreaksRule{allowed, field.field()})) {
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
  std::array<double, 2> sums{};
  const auto inspect = [&](Pass& pass) {
    const auto found = pass.sum(InspectSamples{field.field(), Allowed(rule)});
    pass.run_locally();
    for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += found.values()[n];
  };
  // A CPU sums a block while that is in its cache. For a GPU's sum the host would have to wait.
  const bool sums_blocks = grid.context.is_fused();
  for_each_sample(grid, geometry, nodes, data, [&](const Box& block, const double* values) {
    Pass pass(grid, Operation::setup, block);
    pass.add(StoreBlock{values, Numbering(block), field.field()});
    sums_blocks ? inspect(pass) : pass.run_locally();
  });
  if (!sums_blocks) {
    Pass pass(grid, Operation::setup, nodes);
    inspect(pass);
  }
  grid.context.world.sum(sums.data(), sums.size());
  const auto [magnitudes, faults] = sums;
  if (faults > 0) require_rule(grid, geometry, nodes, field, key, rule);
  return magnitudes / static_cast<double>(nodes.count());
}

}  // namespace minioc::detail
