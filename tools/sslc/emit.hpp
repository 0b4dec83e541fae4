#pragma once

#include <string>

#include "compiler.hpp"
#include "ir.hpp"

namespace sslc {

std::string emit_types(const Program& program, const Options& options);
std::string emit_reader(const Program& program, const Options& options);
std::string emit_writer(const Program& program, const Options& options);

}  // namespace sslc
