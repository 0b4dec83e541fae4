// Runs the built tools as a user would, in a scratch folder.
#pragma once

#include <string>
#include <vector>

#include "support/audio.hpp"
#include "support/files.hpp"

namespace mda::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

inline bool contains(const std::string& text, const std::string& part) {
  return text.contains(part);
}

class Shell {
 public:
  /// In bash, with pipefail. $V is the folder of test vectors.
  Outcome run(const std::string& command) const;
  /// Fails the test unless the status is 0.
  Outcome ok(const std::string& command) const;
  /// Fails the test unless the status is `status`, the message has `part`, and no file was left.
  void fails(const std::string& command, int status, const std::string& part) const;

  void write(const std::string& name, const std::string& text) const {
    write_text(path(name), text);
  }
  void write(const std::string& name, const Sound& sound, int format = 0) const {
    write_sound(path(name), sound, format);
  }
  std::string text(const std::string& name) const { return read_text(path(name)); }
  Sound sound(const std::string& name) const { return read_sound(path(name)); }
  std::string path(const std::string& name) const { return folder_ / name; }

  /// Encodes the scene to scene.mda, which must be valid.
  void encode(const std::string& scene, const std::string& options = "") const;
  /// Renders as f32.
  Sound render(const std::string& arguments) const;

 private:
  std::vector<std::string> files() const;

  ScratchFolder folder_;
  ScratchFolder private_;
};

}  // namespace mda::test
