// Files belong together if their names differ only in digits. Such a series is IAB if any of its
// files is, so a frame whose first bytes are damaged is reported, and not taken for another kind
// of file.
#include "formats/iab/container/frame_folder.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <vector>

#include "formats/iab/container/damage.hpp"
#include "support/files_read.hpp"
#include "support/text/words.hpp"

namespace mda::iab {
namespace {

/// A longer leap in the numbers is not a loss that silence could stand in for.
constexpr std::uint64_t most_missing_files = 10000;
constexpr std::string_view decimal_digits = "0123456789";

using FileNames = std::vector<std::string>;

struct SplitName {
  std::string pattern;  ///< With a slash, which no name holds, for each number.
  std::vector<std::uint64_t> numbers;
};

SplitName split_at_numbers(std::string_view name) {
  SplitName split;
  while (true) {
    const std::size_t start = name.find_first_of(decimal_digits);
    split.pattern += name.substr(0, start);
    if (start == std::string_view::npos) return split;
    const std::size_t end = std::min(name.find_first_not_of(decimal_digits, start), name.size());
    split.pattern += '/';
    split.numbers.push_back(parse_unsigned(name.substr(start, end - start), 10).value_or(0));
    name.remove_prefix(end);
  }
}

std::string path_in_folder(const std::string& folder, const std::string& name) {
  return (std::filesystem::path(folder) / name).string();
}

bool starts_with_frame(const std::string& path) {
  FilesRead only_examined;
  const FilesRead::Scope scope(only_examined);
  try {
    ByteWindow window{InputFile(path)};
    return frame_head_at(window, 0).has_value();
  } catch (const FileError& error) {
    // A file that cannot be opened may be no concern of ours. If it is, reading it will say so.
    if (error.kind() != Failure::io) throw;
    return false;
  }
}

/// Each series of numbered files that holds IAB.
std::vector<FileNames> series_in(const std::string& folder) {
  std::map<std::string, FileNames> by_pattern;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::string name = entry->path().filename().string();
    const SplitName split = split_at_numbers(name);
    std::error_code ignored;
    if (!name.starts_with('.') && !split.numbers.empty() && entry->is_regular_file(ignored))
      by_pattern[split.pattern].push_back(std::move(name));
  }
  if (error) return {};

  std::vector<FileNames> series;
  for (auto& [pattern, names] : by_pattern) {
    std::sort(names.begin(), names.end());
    const auto is_frame = [&folder](const std::string& name) {
      return starts_with_frame(path_in_folder(folder, name));
    };
    if (std::any_of(names.begin(), names.end(), is_frame)) series.push_back(std::move(names));
  }
  return series;
}

[[noreturn]] void refuse_sequences(const InputFile& folder, const std::string& one,
                                   const std::string& other) {
  refuse(folder.name(), fmt::format("the folder holds more than one sequence of IAB frames, such "
                                    "as {} and {}; give each a folder of its own",
                                    shown(one), shown(other)));
}

struct NumberedFile {
  std::uint64_t number = 0;
  std::string name;

  bool operator<(const NumberedFile& other) const { return number < other.number; }
};

/// The frame's number is the one number in the names that varies.
std::vector<NumberedFile> in_frame_order(const InputFile& folder, const FileNames& names) {
  const std::vector<std::uint64_t> first = split_at_numbers(names[0]).numbers;
  std::optional<std::size_t> varying;
  for (const std::string& name : names) {
    const std::vector<std::uint64_t> numbers = split_at_numbers(name).numbers;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (numbers[i] == first[i]) continue;
      if (varying && varying != i) refuse_sequences(folder, names[0], name);
      varying = i;
    }
  }

  std::vector<NumberedFile> files;
  files.reserve(names.size());
  for (const std::string& name : names)
    files.push_back({split_at_numbers(name).numbers[varying.value_or(first.size() - 1)], name});
  std::stable_sort(files.begin(), files.end());
  for (std::size_t i = 1; i < files.size(); ++i) {
    if (files[i].number - files[i - 1].number > most_missing_files + 1)
      refuse_sequences(folder, files[i - 1].name, files[i].name);
  }
  return files;
}

class FrameFolder : public FrameReader {
 public:
  FrameFolder(const InputFile& folder, std::vector<NumberedFile> files, Log& log)
      : folder_(folder), files_(std::move(files)), window_(folder), log_(log) {}

  std::optional<RawFrame> next() override {
    for (; next_file_ < files_.size() && index_of(next_file_) < index_; ++next_file_) {
      report_damage(
          log_, {folder_.name(), index_ - 1, 0}, damage::frame_number,
          fmt::format("{} has the same number as {}, and was left out",
                      shown(files_[next_file_].name), shown(files_[next_file_ - 1].name)));
    }
    if (next_file_ == files_.size()) return std::nullopt;
    if (index_of(next_file_) > index_) return missing_frame();

    window_.open(InputFile(path_in_folder(folder_.path(), files_[next_file_++].name)));
    log_.progress(next_file_, files_.size());
    const Bytes bytes = read_frame();
    return RawFrame{bytes, index_++, 0, window_.file().name()};
  }

  std::uint64_t skip(std::uint64_t frames) override {
    std::uint64_t passed = 0;
    while (passed < frames && next_file_ < files_.size() && index_of(next_file_) == index_) {
      ++passed;
      ++next_file_;
      ++index_;
    }
    return passed;
  }

  [[nodiscard]] std::string_view description() const override { return "a folder of frames"; }

 private:
  [[nodiscard]] std::uint64_t index_of(std::size_t file) const {
    return files_[file].number - files_[0].number;
  }

  [[nodiscard]] RawFrame missing_frame() {
    if (index_of(next_file_ - 1) + 1 == index_) {
      report_damage(
          log_, {folder_.name(), index_, 0}, damage::frame_number,
          fmt::format("the folder lacks {} between {} and {}",
                      counted(index_of(next_file_) - index_, "frame"),
                      shown(files_[next_file_ - 1].name), shown(files_[next_file_].name)));
    }
    return {{}, index_++, 0, folder_.name()};
  }

  /// Empty if the frame is lost.
  [[nodiscard]] Bytes read_frame() {
    const FilePlace start{window_.file().name(), index_, 0};
    const auto head = frame_head_at(window_, 0);
    if (!head) {
      report_damage(
          log_, start, damage::framing,
          "the file does not start with a frame's tags and lengths, so the frame is lost");
      return {};
    }
    refuse_if_too_large(start, *head);
    const std::uint64_t size = head->size();
    if (window_.reaches(size + 1)) {
      if (frame_head_at(window_, size))
        refuse(start.file, "this holds more than one frame, so name the file and not its folder");
      report_damage(log_, {start.file, index_, size}, damage::framing,
                    "skipped the bytes that follow the frame");
    }
    const std::string_view bytes = window_.look(0, size);
    if (bytes.size() == size) return std::as_bytes(std::span(bytes));
    report_damage(log_, start, damage::truncated, "the file ends inside the frame");
    return {};
  }

  InputFile folder_;
  std::vector<NumberedFile> files_;
  ByteWindow window_;
  Log& log_;
  std::size_t next_file_ = 0;
  std::uint64_t index_ = 0;
};

}  // namespace

bool is_frame_folder(const std::string& path) {
  if (path == "-") return false;
  const std::vector<FileNames> series = series_in(path);
  for (const FileNames& names : series) {
    for (const std::string& name : names) {
      const std::string file = path_in_folder(path, name);
      struct stat status{};
      if (stat(file.c_str(), &status) == 0) FilesRead::add(status, printable(file));
    }
  }
  return !series.empty();
}

std::unique_ptr<FrameReader> open_frame_folder(const InputFile& folder, Log& log) {
  const std::vector<FileNames> series = series_in(folder.path());
  if (series.empty()) refuse(folder.name(), "the folder holds no numbered IAB frames");
  if (series.size() > 1) refuse_sequences(folder, series[0][0], series[1][0]);
  std::vector<NumberedFile> files = in_frame_order(folder, series[0]);
  if (files[0].number > 1) {
    log.note(fmt::format("{}: the programme is taken to start with {}, the first frame there",
                         folder.name(), shown(files[0].name)));
  }
  return std::make_unique<FrameFolder>(folder, std::move(files), log);
}

}  // namespace mda::iab
