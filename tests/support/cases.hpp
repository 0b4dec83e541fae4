// The files of test vectors that hold a JSON object on each line.
#pragma once

#include <nlohmann/json.hpp>
#include <sstream>
#include <vector>

#include "support/files.hpp"

namespace mda::test {

inline std::vector<nlohmann::json> read_cases(std::string_view vector_name) {
  std::istringstream lines(read_text(vector_path(vector_name)));
  std::vector<nlohmann::json> cases;
  for (std::string line; std::getline(lines, line);) cases.push_back(nlohmann::json::parse(line));
  return cases;
}

}  // namespace mda::test
