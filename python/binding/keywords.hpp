#pragma once

#include <string>

#include "app/input/document.hpp"
#include "app/text/value.hpp"

namespace minioc::python {

/// The input that `keywords` stand for: each goes to the section that has it.
app::Document document_of(const app::Entry& keywords);

/// The other way round: the keywords that an input file gives, with numbers for numbers and
/// absolute paths for data files. `bytes` is its content.
app::Value keywords_of(const std::string& bytes, const std::string& path);

}  // namespace minioc::python
