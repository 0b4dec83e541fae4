#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "bits/arena.hpp"
#include "formats/io/error.hpp"
#include "mda/model.hpp"

namespace mda {

/// Audio that a stream names but does not hold (6.3.15.2). A URI's last word is taken as the name
/// of a file in one folder, and nothing outside that folder is ever opened.
class ExternalAssets {
 public:
  ExternalAssets(std::string folder, Log& log);

  /// The frame with those assets brought in. It lasts until the next call.
  [[nodiscard]] Frame resolve(const Frame& frame);

 private:
  /// Null if there is no such file.
  const std::vector<std::int32_t>* samples_of(std::string_view uri, std::uint32_t sample_rate);

  std::string folder_;
  Log& log_;
  std::map<std::string, std::vector<std::int32_t>> loaded_;
  Arena arena_;
  std::vector<Asset> assets_;
};

}  // namespace mda
