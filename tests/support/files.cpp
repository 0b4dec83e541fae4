#include "support/files.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>
#include <stdexcept>

namespace mda::test {
namespace {

std::string existing(const char* folder, std::string_view name) {
  std::string path = std::string(folder) + "/" + std::string(name);
  if (!std::filesystem::exists(path)) throw std::runtime_error("missing: " + path);
  return path;
}

}  // namespace

std::string source_path(std::string_view name) {
  return existing(MDA_SOURCE_DIR, name);
}

std::string vector_path(std::string_view name) {
  return existing(MDA_SOURCE_DIR "/tests/vectors", name);
}

std::string corpus_path(std::string_view name) {
  return existing(MDA_CORPUS_DIR, name);
}

std::string read_text(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::vector<std::byte> read_bytes(const std::string& path) {
  const std::string text = read_text(path);
  const auto bytes = std::as_bytes(std::span(text));
  return {bytes.begin(), bytes.end()};
}

void write_text(const std::string& path, std::string_view text) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << text).flush()) throw std::runtime_error("cannot write " + path);
}

ScratchFolder::ScratchFolder() : path_(std::filesystem::temp_directory_path() / "mda-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace mda::test
