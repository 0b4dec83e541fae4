#include "support/file_names.hpp"

#include <utf8proc.h>

#include <cstdlib>
#include <filesystem>
#include <memory>

namespace mda {
namespace {

/// macOS stores an accented letter as two characters, and other systems as one (Unicode's NFC).
std::string with_accents_joined(const std::string& name) {
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> joined(
      utf8proc_NFC(reinterpret_cast<const utf8proc_uint8_t*>(name.c_str())), std::free);
  return joined != nullptr ? reinterpret_cast<const char*>(joined.get()) : name;
}

}  // namespace

std::string spelt_as_on_disk(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::exists(path, error) || error) return path;
  fs::path found;
  for (const fs::path& step : fs::path(path)) {
    fs::path next = step;
    if (!fs::exists(found / step, error)) {
      const std::string wanted = with_accents_joined(step.string());
      for (fs::directory_iterator entry(found.empty() ? "." : found, error);
           !error && entry != fs::directory_iterator(); entry.increment(error)) {
        if (with_accents_joined(entry->path().filename().string()) == wanted)
          next = entry->path().filename();
      }
    }
    found /= next;
    if (!fs::exists(found, error)) return path;
  }
  return found.string();
}

}  // namespace mda
