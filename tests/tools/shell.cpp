#include "tools/shell.hpp"

#include <doctest/doctest.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

namespace mda::test {

Outcome Shell::run(const std::string& command) const {
  write_text(private_ / "script", "set -o pipefail; PATH='" MDA_TOOLS_DIR "':$PATH; V='" +
                                      vector_path("") + "'; cd '" + folder_.path() + "'\n" +
                                      command);
  const std::string base = "'" + private_.path() + "'/";
  // NOLINTNEXTLINE(bugprone-command-processor): the tests are of commands in a shell.
  const int status = std::system(
      ("bash " + base + "script </dev/null >" + base + "out 2>" + base + "err").c_str());
  return {WEXITSTATUS(status), read_text(private_ / "out"), read_text(private_ / "err")};
}

Outcome Shell::ok(const std::string& command) const {
  Outcome outcome = run("set -e; " + command);
  REQUIRE_MESSAGE(outcome.status == 0, command, "\n", outcome.err, outcome.out.substr(0, 2000));
  return outcome;
}

void Shell::fails(const std::string& command, int status, const std::string& part) const {
  const std::vector<std::string> before = files();
  const Outcome outcome = run(command);
  INFO(command, "\n", outcome.err);
  CHECK(outcome.status == status);
  CHECK_MESSAGE(contains(outcome.err, part), "wanted: ", part);
  CHECK(files() == before);
}

void Shell::encode(const std::string& scene, const std::string& options) const {
  write("scene.yaml", scene);
  ok("mdaenc scene.yaml -fo scene.mda --verify " + options +
     "; mdadump --check --strict scene.mda");
}

Sound Shell::render(const std::string& arguments) const {
  ok("mdadec -fo render.wav --format f32 " + arguments);
  return sound("render.wav");
}

std::vector<std::string> Shell::files() const {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder_.path()))
    names.push_back(entry.path());
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace mda::test
