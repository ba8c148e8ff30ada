#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "app/input/entry.hpp"
#include "minioc/communicator.hpp"
#include "minioc/error.hpp"

namespace minioc::app {

/// An input file with the command line's changes. It knows where each value came from.
class Document {
 public:
  /// `bytes` is the content of the file at `path`. A report stands for its `input`.
  Document(const std::string& bytes, std::string path);
  /// From a map of sections. Its data files start at the working directory.
  explicit Document(Entry root) : root_(std::move(root)) {}
  /// One rank reads the file, and all get it. "-" is standard input.
  static Document load(const std::string& path, const Communicator& communicator);

  /// Applies `KEY=VALUE`, with a dotted key and a YAML value.
  void set(const std::string& assignment);

  const Entry& root() const { return root_; }
  const std::string& path() const { return path_; }
  /// Remarks for the user, each led by its place.
  const std::vector<std::string>& notes() const { return notes_; }
  /// The absolute path of a data file that the input names. Those of a piped input start at the
  /// working directory.
  std::filesystem::path beside(const std::string& file) const;
  /// The error's message, led by the place where its key was given.
  std::string explain(const InputError& error) const;

 private:
  std::string path_;
  std::filesystem::path folder_;
  std::vector<std::string> notes_;
  Entry root_;
};

}  // namespace minioc::app
