#pragma once

#include <array>

#include "comm/exchange_plan.hpp"
#include "kernel/context.hpp"
#include "kernel/storage.hpp"

namespace minioc::detail {

/// Of a halo: those of its red nodes, and those of its black ones.
using Layers = std::array<int, 2>;

/// Carries parts of several fields between ranks, in one message for each pair of them and each
/// round. A context has one exchange under way at a time.
class Exchange {
 public:
  /// A part of a field that travels by a plan.
  struct Shipment {
    const ExchangePlan* plan;
    FieldPart from;
    FieldPart to;
    Layers layers;
  };

  /// More layers than any halo has.
  static constexpr Layers everything{64, 64};

  Exchange(Context& context, Operation operation, int level)
      : context_(context), operation_(operation), level_(level) {}

  /// Both ends of a message must add the same, in the same order.
  Exchange& add(const ExchangePlan& plan, const FieldPart& from, const FieldPart& to,
                Layers layers = everything);
  bool fills(const Storage& field) const;

  /// Sends the first round. From then on the fields may change, but for what later rounds send.
  void start();
  bool is_under_way() const { return under_way_; }
  /// Waits for all rounds, and notes in the fields what has become of their halos.
  void finish();
  void run() {
    start();
    finish();
  }

 private:
  void send(int round, Timer& timer);
  void receive(int round);
  std::int64_t address(int round, bool outgoing);
  void copy(int round, bool outgoing);
  bool is_staged() const;

  static constexpr int capacity = 48;
  Context& context_;
  Operation operation_;
  int level_;
  std::array<Shipment, capacity> shipments_;
  int count_ = 0;
  bool has_messages_ = false;
  bool under_way_ = false;
};

}  // namespace minioc::detail
