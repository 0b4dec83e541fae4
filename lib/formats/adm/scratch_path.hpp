#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "formats/io/input_file.hpp"
#include "formats/io/output_file.hpp"

namespace mda::adm {

/// A private temporary folder, which goes when this does.
class ScratchPath {
 public:
  ScratchPath() {
    std::error_code error;
    folder_ = (std::filesystem::temp_directory_path(error) / "mda-XXXXXX").string();
    if (error || mkdtemp(folder_.data()) == nullptr) fail_io("a temporary folder", "create");
  }
  ScratchPath(const ScratchPath&) = delete;
  ScratchPath& operator=(const ScratchPath&) = delete;
  ~ScratchPath() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string get(const std::string& name) const { return folder_ + "/" + name; }

 private:
  std::string folder_;
};

/// A pipe must be unread.
inline void copy_contents(const InputFile& from, OutputFile& to) {
  constexpr std::size_t block = 1 << 20;
  from.spool();
  for (std::uint64_t at = 0; at < from.size(); at += block) to.write(from.peek(at, block));
}

}  // namespace mda::adm
