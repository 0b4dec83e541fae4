// Where the tests' files are, and a scratch folder. Anything missing throws, which fails the test.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace mda::test {

/// A file of the repository, such as "specs/core.ssl".
std::string source_path(std::string_view name);
/// A file under tests/vectors, such as "bitstream/core.mda".
std::string vector_path(std::string_view name);
/// A file under MDA_CORPUS_DIR, such as "wav/nuendo_5.1.wav".
std::string corpus_path(std::string_view name);

std::string read_text(const std::string& path);
std::vector<std::byte> read_bytes(const std::string& path);
void write_text(const std::string& path, std::string_view text);

/// A new, empty folder that goes when this does.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ + "/" + std::string(name); }

 private:
  std::string path_;
};

}  // namespace mda::test
