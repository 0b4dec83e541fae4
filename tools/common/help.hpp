// The text of --help.
#pragma once

#include <string>
#include <vector>

#include "common/command_line.hpp"

namespace mda {

struct OptionText {
  std::string names;       ///< "-o,--output"
  std::string value_name;  ///< Empty for a flag; "a|b" for a choice.
  std::string help;
  std::string heading;  ///< Options that follow each other under one heading are a group.
};

[[nodiscard]] std::string help_text(const ToolText& tool, const std::vector<OptionText>& options);

}  // namespace mda
