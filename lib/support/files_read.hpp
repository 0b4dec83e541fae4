// Keeps a job from writing over any of its inputs, under whatever name or link.
#pragma once

#include <sys/stat.h>

#include <map>
#include <string>
#include <utility>

namespace mda {

/// Inputs are opened in many places, and some only while the output is being written. So while a
/// Scope lives, each InputFile made on its thread is added, and each output is checked against
/// them.
class FilesRead {
 public:
  class Scope {
   public:
    explicit Scope(FilesRead& files);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    FilesRead* outer_;
  };

  // Outside any Scope, these do nothing.
  static void add(const struct stat& file, const std::string& name);
  static void add_all(const FilesRead& others);
  /// Throws if this is one of the files read.
  static void refuse_as_output(const struct stat& file, const std::string& name);
  static void refuse_as_output(const std::string& path);

 private:
  std::map<std::pair<dev_t, ino_t>, std::string> names_;
};

}  // namespace mda
