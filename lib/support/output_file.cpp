#include "support/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <tuple>
#include <vector>

#include "support/error.hpp"
#include "support/files_read.hpp"

namespace mda {
namespace {

namespace fs = std::filesystem;

/// `create` makes the file or the folder, and fails with EEXIST if the name is taken.
template <class Create>
std::string create_unfinished(const fs::path& folder, const std::string& final_name,
                              const Create& create) {
  static std::atomic<unsigned> serial = 0;
  while (true) {
    std::string path = folder / fmt::format(".mda-{}-{}.part", getpid(), serial++);
    if (create(path.c_str())) return path;
    if (errno != EEXIST) fail_io(final_name, "create");
  }
}

[[noreturn]] void refuse_to_replace(const std::string& path) {
  bad_usage(printable(path) + ": this already exists; add --force to replace it");
}

bool exists(const std::string& path) {
  struct stat status{};
  return lstat(path.c_str(), &status) == 0;
}

}  // namespace

OutputFile::OutputFile(const OutputName& output)
    : output_(output), name_(output.path == "-" ? "standard output" : printable(output.path)) {
  struct stat status{};
  const bool is_there = stat(output.path.c_str(), &status) == 0;
  if (output.path == "-" || output.path == "/dev/stdout") {
    descriptor_ = Descriptor(dup(STDOUT_FILENO));
  } else if (is_there && (!S_ISREG(status.st_mode) || output.path.starts_with("/dev/fd/"))) {
    descriptor_ = Descriptor(open(output.path.c_str(), O_WRONLY | O_CLOEXEC));
  } else {
    if (exists(output.path) && !output.may_replace) refuse_to_replace(output.path);
    FilesRead::refuse_as_output(output.path);
    if (is_there) output_.path = fs::canonical(output.path);  // A link stays a link.
    unfinished_path_ =
        create_unfinished(fs::path(output_.path).parent_path(), name_, [&](const char* path) {
          const int number = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                                  is_there ? status.st_mode & 0777 : 0666);
          if (number >= 0) descriptor_ = Descriptor(number);
          return number >= 0;
        });
    can_rewrite_ = true;
  }
  if (descriptor_.get() < 0) fail_io(name_, "open");
  // Standard output can be an input too, through the shell's >>.
  if (fstat(descriptor_.get(), &status) == 0) FilesRead::refuse_as_output(status, name_);
}

OutputFile::~OutputFile() {
  if (!unfinished_path_.empty()) unlink(unfinished_path_.c_str());
}

void OutputFile::expect_binary() const {
  if (isatty(descriptor_.get()) != 0)
    bad_usage(name_ + " is a terminal; name a file with -o, or use a pipe");
}

void OutputFile::write(std::string_view bytes) {
  try {
    write_fully(descriptor_.get(), bytes, name_);
  } catch (const FileError&) {
    if (is_published_ && can_rewrite_)
      std::ignore = ftruncate(descriptor_.get(), static_cast<off_t>(size_));
    throw;
  }
  size_ += bytes.size();
}

void OutputFile::rewrite(std::uint64_t position, std::string_view bytes) {
  if (lseek(descriptor_.get(), static_cast<off_t>(position), SEEK_SET) < 0) fail_io(name_, "write");
  write_fully(descriptor_.get(), bytes, name_);
  if (lseek(descriptor_.get(), 0, SEEK_END) < 0) fail_io(name_, "write");
}

void OutputFile::commit() {
  throw_if_stopped();
  if (!descriptor_.close()) fail_io(name_, "write");
  take_final_name();
}

void OutputFile::publish() {
  take_final_name();
  is_published_ = true;
}

void OutputFile::take_final_name() {
  if (unfinished_path_.empty()) return;
  if (!output_.may_replace && exists(output_.path)) refuse_to_replace(output_.path);
  FilesRead::refuse_as_output(output_.path);
  if (std::rename(unfinished_path_.c_str(), output_.path.c_str()) != 0) fail_io(name_, "create");
  unfinished_path_.clear();
}

OutputFolder::OutputFolder(const OutputName& output)
    : output_(output), existed_(exists(output.path)) {
  if (output.path == "-") bad_usage("this output is several files, so -o must name a folder");
  std::error_code ignored;
  if (existed_ && !fs::is_directory(output.path, ignored))
    bad_usage(printable(output.path) + ": this is not a folder");
  while (output_.path.size() > 1 && output_.path.ends_with('/')) output_.path.pop_back();
  const fs::path path(output_.path);
  unfinished_path_ = create_unfinished(existed_ ? path : path.parent_path(), printable(output.path),
                                       [](const char* name) { return mkdir(name, 0777) == 0; });
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(unfinished_path_, ignored);
}

void OutputFolder::check_free(const std::string& file) const {
  const std::string path = output_.path + "/" + file;
  if (!output_.may_replace && exists(path)) refuse_to_replace(path);
  FilesRead::refuse_as_output(path);
}

void OutputFolder::commit() {
  throw_if_stopped();
  const auto move = [](const std::string& from, const std::string& to) {
    if (std::rename(from.c_str(), to.c_str()) != 0) fail_io(printable(to), "create");
  };
  if (!existed_) return move(unfinished_path_, output_.path);
  const std::vector<fs::path> files(fs::directory_iterator(unfinished_path_), {});
  for (const fs::path& file : files) check_free(file.filename());
  for (const fs::path& file : files) move(file, output_.path / file.filename());
}

}  // namespace mda
