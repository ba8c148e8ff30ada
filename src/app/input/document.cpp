#include "app/input/document.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>
#include <iostream>
#include <system_error>
#include <utility>

#include "app/input/encoding.hpp"
#include "app/input/paths.hpp"
#include "app/input/stored_report.hpp"
#include "app/text/text.hpp"

namespace minioc::app {
namespace {

constexpr const char* standard_input = "/dev/stdin";

/// Stops soon past the limit, so that an endless file is refused too.
std::string read_file(const std::string& path) {
  // Standard input may be a socket, which cannot be opened again.
  std::ifstream file;
  if (path != standard_input) file.open(path, std::ios::binary);
  std::istream& stream = path == standard_input ? std::cin : file;
  const bool is_open = stream.good();
  std::string bytes;
  std::string part(max_input_bytes, '\0');
  while (stream.good() && bytes.size() <= max_report_bytes) {
    stream.read(part.data(), static_cast<std::streamsize>(part.size()));
    bytes.append(part, 0, stream.gcount());
  }
  if (!is_open || stream.bad()) {
    fail_at(path, "", "cannot read the input: " + std::generic_category().message(errno));
  }
  return bytes;
}

/// What the parser is given: all of a small file, and of a large report the part that it needs.
std::string text_to_parse(const std::string& bytes, const std::string& path) {
  if (bytes.size() <= max_input_bytes) return decode_text(bytes, path);
  if (bytes.size() <= max_report_bytes) {
    std::string text = without_results(decode_text(bytes, path));
    if (text.size() <= max_input_bytes) return text;
  }
  fail_at(path, "",
          fmt::format("an input has at most {} KiB, and a report {} MiB; put large data in a .npy "
                      "file",
                      max_input_bytes >> 10, max_report_bytes >> 20));
}

Entry parse_value(const std::string& value, const std::string& origin, Words& notes) {
  // YAML would take the bare formula `a ? b : c` for a map.
  if (value.find('?') != std::string::npos && value.find_first_of("[{\"'") != 0) {
    return {Entry::Kind::scalar, "", value, {}, origin, 0};
  }
  return parse_yaml(decode_text(value, origin), origin, notes, false);
}

}  // namespace

Document::Document(const std::string& bytes, std::string path)
    : path_(std::move(path)), folder_(std::filesystem::path(path_).parent_path()) {
  root_ = parse_yaml(text_to_parse(bytes, path_), path_, notes_);
  if (is_report(root_)) root_ = input_of_report(root_, notes_);
  if (root_.kind != Entry::Kind::map && root_.kind != Entry::Kind::null) {
    fail_at(root_.origin, "", "expected sections such as 'grid:' and 'problem:'");
  }
  root_.kind = Entry::Kind::map;
  root_.origin = path_;
}

Document Document::load(const std::string& path, const Communicator& communicator) {
  const std::string source = path == "-" ? standard_input : path;
  std::string bytes;
  std::string folder;
  communicator.agree([&] {
    if (communicator.rank() != 0) return;
    bytes = read_file(source);
    if (!is_stream(source)) folder = std::filesystem::path(source).parent_path();
  });
  Document document(communicator.broadcast(bytes), source);
  document.folder_ = communicator.broadcast(folder);
  return document;
}

void Document::set(const std::string& assignment) {
  const std::string origin = "--set " + excerpt(assignment);
  const std::size_t equals = assignment.find('=');
  const Words keys = split(trimmed(assignment.substr(0, equals)), '.');
  if (equals == std::string::npos || is_one_of("", keys) || keys.size() > max_input_depth) {
    fail_at(origin, "", "expected KEY=VALUE, such as problem.alpha=1e-6");
  }
  Entry* entry = &root_;
  for (const std::string& key : keys) {
    if (entry->kind != Entry::Kind::map) *entry = {Entry::Kind::map, entry->key, "", {}, origin, 0};
    Entry* child = entry->find(key);
    if (child == nullptr) {
      child = &entry->children.emplace_back(Entry{Entry::Kind::null, key, "", {}, origin, 0});
    }
    entry = child;
  }
  *entry = parse_value(trimmed(assignment.substr(equals + 1)), origin, notes_);
  entry->key = keys.back();
  entry->origin = origin;
}

std::filesystem::path Document::beside(const std::string& file) const {
  return std::filesystem::absolute(folder_ / file);
}

std::string Document::explain(const InputError& error) const {
  if (error.key().empty()) return error.what();
  const Entry* entry = &root_;
  for (const std::string& key : split(error.key(), '.')) {
    const Entry* child = entry->find(key);
    if (child == nullptr) break;
    entry = child;
  }
  return placed(entry->origin, error.key(), error.what());
}

}  // namespace minioc::app
