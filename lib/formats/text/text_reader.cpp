#include "formats/text/text_reader.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <utility>

#include "formats/io/error.hpp"
#include "formats/text/words.hpp"

namespace mda {
namespace {

constexpr char32_t replacement = 0xFFFD;

/// Windows-1252 is Latin-1 but for 0x80 to 0x9F.
constexpr std::u16string_view windows_1252 =
    u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
static_assert(windows_1252.size() == 32);

constexpr std::size_t declaration_size = 256;

/// Null unless the text starts by declaring an encoding that we lack and the system has. Files
/// that say Latin-1 or Unicode and have other bytes are Windows-1252 in practice.
std::shared_ptr<void> converter_declared_in(std::string_view head) {
  const std::string text = lowered(trimmed(head.substr(0, head.find("?>"))));
  const std::vector<std::string_view> words = split(text, " \t\r\n=\"'");
  const auto key = std::find(words.begin(), words.end(), "encoding");
  if (!text.starts_with("<?xml") || words.end() - key < 2) return nullptr;
  const std::string name(key[1]);
  if (name.starts_with("utf") || name.starts_with("ucs") || name.starts_with("unicode") ||
      name.ends_with("ascii") || name == "iso-8859-1" ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
    return nullptr;
  iconv_t converter = iconv_open("UTF-8", name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return nullptr;
  return {converter, iconv_close};
}

}  // namespace

void TextDecoder::decode(std::string_view bytes, bool is_last, std::string& out) {
  waiting_ += bytes;
  head_ += bytes.substr(0, declaration_size - head_.size());
  if (encoding_ == Encoding::undecided && waiting_.size() < 4 && !is_last) return;
  if (encoding_ == Encoding::undecided) decide();
  waiting_.erase(
      0, encoding_ == Encoding::bytes ? decode_bytes(is_last, out) : decode_utf16(is_last, out));
}

void TextDecoder::decide() {
  const std::string_view start = std::string_view(waiting_).substr(0, 4);
  const bool is_marked = start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
  // With no mark, UTF-16 shows in the zero bytes of its first, ASCII, character.
  const bool is_wide = is_marked || (start.size() == 4 && (start[0] == 0) != (start[1] == 0));
  const bool is_big = start.starts_with("\xFE\xFF") || start.starts_with('\0');
  encoding_ = !is_wide ? Encoding::bytes : is_big ? Encoding::utf16_big : Encoding::utf16_little;
  waiting_.erase(0, is_marked ? 2 : start.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

std::size_t TextDecoder::decode_bytes(bool is_last, std::string& out) {
  std::string_view rest = waiting_;
  while (!rest.empty()) {
    const auto is_special = [](char c) { return c == '\r' || (c & 0x80) != 0; };
    const auto* plain_end =
        follows_return_ ? rest.begin() : std::find_if(rest.begin(), rest.end(), is_special);
    auto length = static_cast<std::size_t>(plain_end - rest.begin());
    const auto lead = static_cast<unsigned char>(rest[0]);
    if (length == 0 && lead >= 0x80) {
      if (rest.size() < 4 && !is_last) break;
      length = declared_ ? 0 : utf8_character_length(rest);
    }
    if (length != 0) {
      out += rest.substr(0, length);
      follows_return_ = false;
    } else if (lead >= 0x80) {
      length = decode_legacy(rest, out);
    } else {
      put(lead, out);
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return waiting_.size() - rest.size();
}

/// One character that is not UTF-8. A declaration counts only now, since an editor that saves a
/// file as UTF-8 leaves it as it was.
std::size_t TextDecoder::decode_legacy(std::string_view bytes, std::string& out) {
  if (!std::exchange(has_met_legacy_, true)) declared_ = converter_declared_in(head_);
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (!declared_) {
    put(lead < 0xA0 ? char32_t{windows_1252[lead - 0x80]} : char32_t{lead}, out);
    return 1;
  }
  for (std::size_t length = 1; length <= std::min<std::size_t>(bytes.size(), 4); ++length) {
    std::string character(bytes.substr(0, length));
    std::array<char, 16> converted{};
    char* from = character.data();
    char* to = converted.data();
    std::size_t from_left = length;
    std::size_t to_left = converted.size();
    const bool is_whole = iconv(declared_.get(), &from, &from_left, &to, &to_left) != SIZE_MAX;
    iconv(declared_.get(), nullptr, nullptr, &to, &to_left);  // Some wait for a combining mark.
    const std::string_view result(converted.data(), converted.size() - to_left);
    if (!is_whole || !is_utf8(result)) continue;
    out += result;
    follows_return_ = false;
    return length;
  }
  put(replacement, out);
  return 1;
}

std::size_t TextDecoder::decode_utf16(bool is_last, std::string& out) {
  const auto unit_at = [this](std::size_t i) {
    const std::size_t high = encoding_ == Encoding::utf16_big ? 0 : 1;
    return static_cast<char32_t>(static_cast<unsigned char>(waiting_[i + high]) << 8 |
                                 static_cast<unsigned char>(waiting_[i + 1 - high]));
  };
  std::size_t i = 0;
  for (; i + (is_last ? 2 : 4) <= waiting_.size(); i += 2) {
    const char32_t unit = unit_at(i);
    if (unit >> 10 == 0x36 && i + 4 <= waiting_.size() && unit_at(i + 2) >> 10 == 0x37) {
      put(0x10000 + ((unit & 0x3FF) << 10) + (unit_at(i += 2) & 0x3FF), out);
    } else {
      put(unit >> 11 == 0x1B ? replacement : unit, out);
    }
  }
  return i;
}

void TextDecoder::put(char32_t code, std::string& out) {
  if (std::exchange(follows_return_, code == '\r') && code == '\n') return;
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out +=
      code == '\r' ? '\n' : static_cast<char>(code >> 6 * more | (more != 0 ? 0xFF80U >> more : 0));
  for (int i = more - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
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
    if (block.find('\0') != std::string_view::npos) refuse(file.name(), "this is not a text file");
    if (text.size() > max_text_bytes)
      refuse(file.name(), "this is over the limit of 256 MiB for a text file");
  }
  return text;
}

std::string peek_text(const InputFile& file, std::size_t bytes) {
  std::string text;
  TextDecoder().decode(file.peek(0, bytes), true, text);
  return text;
}

}  // namespace mda
