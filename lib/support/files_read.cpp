#include "support/files_read.hpp"

#include "support/error.hpp"

namespace mda {
namespace {

thread_local FilesRead* current_files = nullptr;

}  // namespace

FilesRead::Scope::Scope(FilesRead& files) : outer_(current_files) {
  current_files = &files;
}

FilesRead::Scope::~Scope() {
  current_files = outer_;
}

void FilesRead::add(const struct stat& file, const std::string& name) {
  if (current_files != nullptr && S_ISREG(file.st_mode))
    current_files->names_.try_emplace({file.st_dev, file.st_ino}, name);
}

void FilesRead::add_all(const FilesRead& others) {
  if (current_files != nullptr)
    current_files->names_.insert(others.names_.begin(), others.names_.end());
}

void FilesRead::refuse_as_output(const struct stat& file, const std::string& name) {
  if (current_files == nullptr) return;
  const auto input = current_files->names_.find({file.st_dev, file.st_ino});
  if (input == current_files->names_.end()) return;
  bad_usage(fmt::format("{}: this is the same file as the input {}; write to another", name,
                        input->second));
}

void FilesRead::refuse_as_output(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) == 0) refuse_as_output(status, printable(path));
}

}  // namespace mda
