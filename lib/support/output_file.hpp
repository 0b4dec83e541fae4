// Outputs that appear whole or not at all.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "support/input_file.hpp"
#include "support/system.hpp"

namespace mda {

struct OutputName {
  std::string path;  ///< "-" is standard output.
  bool may_replace = false;
};

/// Written under another name, which goes with this object unless commit() was called. A device
/// or a pipe is written directly.
class OutputFile {
 public:
  explicit OutputFile(const OutputName& output);
  /// A temporary file with no name, for read_back().
  OutputFile() : name_("a temporary file"), descriptor_(scratch_file()), can_rewrite_(true) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool can_rewrite() const { return can_rewrite_; }
  /// Throws if the output is a terminal.
  void expect_binary() const;

  void write(std::string_view bytes);
  void write(std::span<const std::byte> bytes) {
    write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }
  /// Only if can_rewrite().
  void rewrite(std::uint64_t position, std::string_view bytes);
  void commit();
  /// For a live job: gives the file its name now, and keeps it whatever happens. A later write()
  /// that fails is taken back.
  void publish();
  /// In place of commit(), for a temporary file.
  [[nodiscard]] InputFile read_back(const std::string& name) {
    return {name, std::move(descriptor_), size_};
  }

 private:
  void take_final_name();

  OutputName output_;
  std::string name_;
  std::string unfinished_path_;
  Descriptor descriptor_;
  std::uint64_t size_ = 0;
  bool can_rewrite_ = false;
  bool is_published_ = false;
};

/// The same for a folder of files. In a folder that exists, only files of the same names are
/// replaced.
class OutputFolder {
 public:
  explicit OutputFolder(const OutputName& output);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  /// Where to write the file for now.
  [[nodiscard]] OutputName operator/(const std::string& file) const {
    return {unfinished_path_ + "/" + file};
  }
  /// Throws if the file would replace one that it may not.
  void check_free(const std::string& file) const;
  void commit();

 private:
  OutputName output_;
  bool existed_;
  std::string unfinished_path_;
};

}  // namespace mda
