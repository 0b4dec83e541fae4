#include "support/text/text_reader.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstring>

#include "support/error.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/words.hpp"

namespace mda {

class Iconv {
 public:
  /// Null if the system lacks the encoding.
  static std::shared_ptr<Iconv> open(const std::string& encoding) {
    iconv_t handle = iconv_open("UTF-8", encoding.c_str());
    return reinterpret_cast<std::intptr_t>(handle) != -1 ? std::make_shared<Iconv>(handle)
                                                         : nullptr;
  }

  explicit Iconv(iconv_t handle) : handle_(handle, iconv_close) {}

  /// Stops at a character that is invalid or cut short. Returns how many bytes it took.
  std::size_t convert(std::string_view bytes, std::string& out) {
    const std::size_t before = out.size();
    out.resize(before + 4 * bytes.size() + 16);
    char* from = const_cast<char*>(bytes.data());
    char* to = &out[before];
    std::size_t from_left = bytes.size();
    std::size_t to_left = out.size() - before;
    iconv(handle_.get(), &from, &from_left, &to, &to_left);
    iconv(handle_.get(), nullptr, nullptr, &to, &to_left);  // Some wait for a combining mark.
    out.resize(out.size() - to_left);
    return bytes.size() - from_left;
  }

 private:
  std::unique_ptr<void, int (*)(iconv_t)> handle_;
};

namespace {

constexpr std::string_view replacement = "\uFFFD";
constexpr std::size_t longest_character = 4;
constexpr std::size_t declaration_size = 256;

std::shared_ptr<Iconv> required_iconv(const std::string& encoding) {
  std::shared_ptr<Iconv> converter = Iconv::open(encoding);
  if (converter == nullptr) throw FileError(Failure::io, "this system's iconv lacks " + encoding);
  return converter;
}

/// Null unless the text starts by declaring a code page that the system has. Files that say Latin-1
/// or Unicode and have other bytes are Windows-1252 in practice.
std::shared_ptr<Iconv> code_page_declared_in(std::string_view head) {
  const std::string text = lowered(trimmed(head.substr(0, head.find("?>"))));
  const std::vector<std::string_view> words = split(text, " \t\r\n=\"'");
  const auto key = std::find(words.begin(), words.end(), "encoding");
  if (!text.starts_with("<?xml") || words.end() - key < 2) return nullptr;
  const std::string name(key[1]);
  const bool is_unicode =
      name.starts_with("utf") || name.starts_with("ucs") || name.starts_with("unicode");
  const bool is_western = name.ends_with("ascii") || name == "iso-8859-1";
  const bool is_plain_name =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos;
  return !is_unicode && !is_western && is_plain_name ? Iconv::open(name) : nullptr;
}

std::size_t ascii_length(std::string_view text) {
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= text.size(); length += sizeof word) {
    std::memcpy(&word, &text[length], sizeof word);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (length < text.size() && (text[length] & 0x80) == 0) ++length;
  return length;
}

}  // namespace

void TextDecoder::decode(std::string_view bytes, bool is_last, std::string& out) {
  waiting_ += bytes;
  head_ += bytes.substr(0, declaration_size - head_.size());
  if (!has_started_ && waiting_.size() < longest_character && !is_last) return;
  if (!has_started_) detect_wide_encoding();
  has_started_ = true;
  const std::size_t first = out.size();
  waiting_.erase(0, wide_ ? decode_wide(is_last, out) : decode_bytes(is_last, out));
  unify_line_ends(out, first);
  drop_marks(out, first);
}

void TextDecoder::detect_wide_encoding() {
  using namespace std::string_view_literals;
  const std::string_view start = std::string_view(waiting_).substr(0, 4);
  if (start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv) {
    wide_ = required_iconv(start[0] == 0 ? "UTF-32BE" : "UTF-32LE");
    unit_ = 4;
    return;
  }
  const bool is_marked = start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
  // With no mark, UTF-16 shows in the zero bytes of its first, ASCII, character.
  if (is_marked || (start.size() == 4 && (start[0] == 0) != (start[1] == 0))) {
    const bool is_big = start.starts_with("\xFE\xFF") || start.starts_with('\0');
    wide_ = required_iconv(is_big ? "UTF-16BE" : "UTF-16LE");
  }
}

/// Each character is taken as UTF-8 if it can be, since files are often a mixture.
std::size_t TextDecoder::decode_bytes(bool is_last, std::string& out) {
  std::string_view rest = waiting_;
  // DOS's end-of-file mark, which "copy" still appends, waits until something follows it.
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);
  const std::size_t available = rest.size();
  while (!rest.empty()) {
    std::size_t length = ascii_length(rest);
    if (length == 0 && rest.size() < longest_character && !is_last) break;
    if (length == 0 && !is_code_page_declared_) length = utf8_character_length(rest);
    out += rest.substr(0, length);
    rest.remove_prefix(length != 0 ? length : decode_legacy_character(rest, out));
  }
  return available - rest.size();
}

/// A declaration counts only now, since an editor that saves a file as UTF-8 leaves it as it was.
std::size_t TextDecoder::decode_legacy_character(std::string_view bytes, std::string& out) {
  if (code_page_ == nullptr) {
    code_page_ = code_page_declared_in(head_);
    is_code_page_declared_ = code_page_ != nullptr;
    if (code_page_ == nullptr) code_page_ = required_iconv("WINDOWS-1252");
  }
  for (std::size_t length = 1; length <= std::min(bytes.size(), longest_character); ++length) {
    std::string character;
    if (code_page_->convert(bytes.substr(0, length), character) == length && is_utf8(character)) {
      out += character;
      return length;
    }
  }
  out += replacement;
  return 1;
}

std::size_t TextDecoder::decode_wide(bool is_last, std::string& out) {
  std::string_view rest = waiting_;
  while (true) {
    // In pieces, so that many invalid characters do not cost the whole length each.
    const std::size_t taken = wide_->convert(rest.substr(0, 1024), out);
    rest.remove_prefix(taken);
    if (rest.size() < (is_last ? unit_ : longest_character)) return waiting_.size() - rest.size();
    if (taken != 0) continue;
    out += replacement;  // For half of a surrogate pair.
    rest.remove_prefix(unit_);
  }
}

void TextDecoder::unify_line_ends(std::string& text, std::size_t first) {
  if (!follows_return_ && text.find('\r', first) == std::string::npos) return;
  std::size_t kept = first;
  for (const char c : std::string_view(text).substr(first)) {
    if (c != '\n' || !follows_return_) text[kept++] = c == '\r' ? '\n' : c;
    follows_return_ = c == '\r';
  }
  text.resize(kept);
}

/// A byte-order mark starts a line where files were joined, and comes twice from some converters.
void TextDecoder::drop_marks(std::string& text, std::size_t first) {
  constexpr std::string_view mark = "\uFEFF";
  if (text.find(mark, first) != std::string::npos) {
    std::size_t kept = first;
    for (std::size_t at = first; at < text.size();) {
      const bool starts_line = kept == first ? is_at_line_start_ : text[kept - 1] == '\n';
      if (starts_line && text.compare(at, mark.size(), mark) == 0) {
        at += mark.size();
      } else {
        text[kept++] = text[at++];
      }
    }
    text.resize(kept);
  }
  if (text.size() > first) is_at_line_start_ = text.back() == '\n';
}

std::string_view TextReader::next_block() {
  std::string bytes(1 << 16, '\0');
  text_.clear();
  for (std::size_t count = 1; count != 0 && text_.empty(); position_ += count) {
    count = file_.read_some(position_, bytes);
    decoder_.decode({bytes.data(), count}, count == 0, text_);
  }
  return text_;
}

std::string read_whole_text(const InputFile& file) {
  TextReader reader(file);
  std::string text;
  for (std::string_view block; !(block = reader.next_block()).empty(); text += block) {
    if (text.empty()) refuse_if_wrapped(file.name(), block);
    if (const std::size_t nul = block.find('\0'); nul != std::string_view::npos)
      refuse_control_character(file.name(), text.append(block.substr(0, nul)), '\0');
    if (std::max<std::uint64_t>(text.size() + block.size(), file.size().value_or(0)) >
        max_text_bytes)
      refuse(file.name(), "this is over the limit of 2 GiB for a text file");
  }
  return text;
}

std::string peek_text(const InputFile& file, std::size_t bytes) {
  std::string text;
  TextDecoder().decode(file.peek(0, bytes), true, text);
  return text;
}

}  // namespace mda
