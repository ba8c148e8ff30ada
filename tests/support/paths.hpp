#pragma once

#include <string>

namespace minioc::test {

/// The absolute path of a file in the source tree, as in source_path("inputs/sparse.yaml").
std::string source_path(const std::string& relative);

}  // namespace minioc::test
