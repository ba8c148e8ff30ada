#include "kernel/checks.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "kernel/access.hpp"
#include "kernel/subgrid.hpp"

namespace minioc::detail {
namespace {

struct Running {
  const Declaration* stage = nullptr;
  Offset node{};
  bool sampled = false;
};
thread_local Running running;

bool has_halo(const Storage* field) { return field != nullptr && field->grid != nullptr; }

std::string text_of(Offset offset) {
  return "(" + std::to_string(offset.i) + ", " + std::to_string(offset.j) + ", " +
         std::to_string(offset.k) + ")";
}

[[noreturn]] void stop_undeclared(const char* verb, const Storage& field) {
  stop_at(std::string("stale halo: ") + running.stage->label + " " + verb + " '" + field.label +
          "' and does not declare it, so no exchange would be made");
}

/// `along_x` is false where only the row is known.
void check_against_declaration(const Storage& field, int component, Offset node, bool along_x) {
  const Declaration& stage = *running.stage;
  const Offset away{along_x ? node.i - stage.ratio.i * running.node.i : 0,
                    node.j - stage.ratio.j * running.node.j,
                    node.k - stage.ratio.k * running.node.k};
  bool declared = false;
  for (const Use& use : *stage.access) {
    if (use.writes() || !use.part.has(field, component)) continue;
    if (field.grid != stage.grid || use.covers(away)) return;
    declared = true;
  }
  if (!declared) stop_undeclared("reads", field);
  stop_at(std::string("past its reach: ") + stage.label + " reads '" + field.label +
          "' at the offset " + text_of(away) + ", which it does not declare");
}

/// 0 for a node of this rank's own.
int layer_of(const Box& owned, Offset node) {
  return std::max({0, owned.begin[0] - node.i, node.i + 1 - owned.end[0], owned.begin[1] - node.j,
                   node.j + 1 - owned.end[1], owned.begin[2] - node.k, node.k + 1 - owned.end[2]});
}

}  // namespace

void stop_at(const std::string& fault) {
  std::cerr << "miniOC check failed: " + fault + "\n";
  std::abort();
}

StageScope::StageScope(const Declaration* stage, Offset node, bool sampled) {
  static const Declaration unwatched{};
  running = {stage != nullptr ? stage : &unwatched, node, sampled && stage != nullptr};
}

StageScope::~StageScope() { running = {}; }

void check_read(const Storage* storage, int component, int i, int j, int k) {
  if (!has_halo(storage)) return;
  const Storage& field = *storage;
  if (running.stage != nullptr) {
    if (running.sampled) check_against_declaration(field, component, {i, j, k}, true);
  } else if (layer_of(field.grid->owned, {i, j, k}) > field.halo[component].least(all_classes)) {
    stop_at("stale halo: a kernel outside a pass reads '" + field.label + "' at " +
            text_of({i, j, k}) + "; call fill_halo() first");
  }
}

void check_row(const Storage* storage, int component, int j, int k) {
  if (!has_halo(storage) || !running.sampled) return;
  check_against_declaration(*storage, component, {0, j, k}, false);
}

void check_write(const Storage* storage, int component, int i, int j, int k) {
  if (!has_halo(storage)) return;
  const Storage& field = *storage;
  if (running.stage == nullptr) {
    if (field.halo[component].is_stale()) return;
    stop_at("stale halo: a kernel outside a pass writes '" + field.label +
            "', whose halo still counts as valid; take for_writing() first");
  }
  if (!running.sampled) return;
  const Access& access = *running.stage->access;
  if (std::none_of(access.begin(), access.end(), [&](const Use& use) {
        return use.writes() && use.part.has(field, component);
      })) {
    stop_undeclared("writes", field);
  }
  if (i != running.node.i || j != running.node.j || k != running.node.k) {
    stop_at(std::string("past its reach: ") + running.stage->label + " writes '" + field.label +
            "' at another node than its own");
  }
}

void check_independence(const Declaration& stage, Colour colour) {
  for (const Use& write : *stage.access) {
    for (const Use& read : *stage.access) {
      if (!write.writes() || !read.part.overlaps(write.part)) continue;
      if ((read.classes_of_others(colour, stage.grid->dimension) & colour.classes) == 0) continue;
      stop_at(std::string("race: ") + stage.label + " reads '" + read.part.storage->label +
              "' at neighbours that it also writes");
    }
  }
}

}  // namespace minioc::detail
