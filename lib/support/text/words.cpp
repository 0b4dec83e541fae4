#include "support/text/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "support/error.hpp"

namespace mda {
namespace {

/// Counts a swap of two letters as one edit.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

std::optional<double> parse_timecode(std::span<const std::string_view> parts, bool drops_frames,
                                     FrameRate rate) {
  const std::uint64_t nominal = (rate.numerator + rate.denominator - 1) / rate.denominator;
  const std::uint64_t bounds[] = {10000, 60, 60, nominal};
  std::uint64_t values[4] = {};
  for (std::size_t i = 0; i < 4; ++i) {
    values[i] = parse_unsigned(parts[i]).value_or(bounds[i]);
    if (values[i] >= bounds[i]) return std::nullopt;
  }
  const std::uint64_t minutes = 60 * values[0] + values[1];
  std::uint64_t frames = (60 * minutes + values[2]) * nominal + values[3];
  if (drops_frames) {
    // Each minute but every tenth skips its first numbers: two at 29.97, four at 59.94.
    const std::uint64_t dropped = nominal / 15;
    const bool is_skipped = minutes % 10 != 0 && values[2] == 0 && values[3] < dropped;
    if (rate.denominator != 1001 || nominal % 30 != 0 || is_skipped) return std::nullopt;
    frames -= dropped * (minutes - minutes / 10);
  }
  return static_cast<double>(frames) * rate.denominator / rate.numerator;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string with_plain_spaces(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const bool is_space = text.starts_with(no_break_space);
    result += is_space ? ' ' : text[0];
    text.remove_prefix(is_space ? no_break_space.size() : 1);
  }
  return result;
}

std::string_view after_json_comments(std::string_view text) {
  while ((text = trimmed(text)).starts_with("//") || text.starts_with("/*")) {
    const std::string_view closing = text[1] == '/' ? "\n" : "*/";
    const std::size_t end = text.find(closing, 2);
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + closing.size());
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::string_view piece = text.substr(0, text.find_first_of(separators));
    if (!piece.empty()) pieces.push_back(piece);
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
  }
  return pieces;
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
    const bool may_be_thousands =
        text.size() - comma == 4 && !text.starts_with("0,") && !text.starts_with("-0,");
    if (may_be_thousands || comma + 1 == text.size() || text.rfind(',') != comma)
      return std::nullopt;
    return parse_number(std::string(text).replace(comma, 1, "."));
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc{} && end == text.end() && std::isfinite(value) ? std::optional(value)
                                                                           : std::nullopt;
}

std::string why_not_a_number(std::string_view text) {
  const bool has_comma = text.contains(',');
  return shown(text) + (has_comma ? " is ambiguous; write decimals with a point, and no other marks"
                                  : " is not a number");
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

std::optional<FrameRate> parse_frame_rate(std::string_view text) {
  constexpr std::uint32_t highest = 1000;
  const std::vector<std::string_view> parts = split(text, "/");
  const double divisor = parts.size() == 2   ? parse_number(parts[1]).value_or(0)
                         : parts.size() == 1 ? 1
                                             : 0;
  const double rate = divisor > 0 ? parse_number(parts[0]).value_or(0) / divisor : 0;
  if (rate < 1 || rate > highest) return std::nullopt;
  const auto whole = static_cast<std::uint32_t>(std::lround(rate));
  if (rate == whole) return FrameRate{whole, 1};
  if (std::abs(rate - whole / 1.001) < 0.005) return FrameRate{1000 * whole, 1001};
  return std::nullopt;
}

std::string frame_rate_in_words(FrameRate rate) {
  return fmt::format("{:.5g}", static_cast<double>(rate.numerator) / rate.denominator);
}

std::optional<double> parse_time(std::string_view text, FrameRate rate) {
  text = trimmed(text);
  const std::vector<std::string_view> parts = split(text, ":;");
  const auto marks =
      std::count_if(text.begin(), text.end(), [](char c) { return c == ':' || c == ';'; });
  if (std::ssize(parts) != marks + 1 || parts.size() > 4) return std::nullopt;
  const bool has_semicolon = text.contains(';');
  if (parts.size() == 4) return parse_timecode(parts, has_semicolon, rate);

  std::string last(parts.back());
  if (parts.size() > 1) std::replace(last.begin(), last.end(), ',', '.');
  double seconds = parse_number(last).value_or(-1);
  if (has_semicolon || seconds < 0 || (parts.size() > 1 && seconds >= 60)) return std::nullopt;
  double scale = 60;
  for (std::size_t i = parts.size() - 1; i-- > 0; scale *= 60) {
    const std::optional<std::uint64_t> count = parse_unsigned(parts[i]);
    if (!count || (i > 0 && *count >= 60)) return std::nullopt;
    seconds += static_cast<double>(*count) * scale;
  }
  return seconds <= max_seconds ? std::optional(seconds) : std::nullopt;
}

std::string why_not_a_time(std::string_view text) {
  if (text.contains(',') && !text.contains(':') && !parse_number(text))
    return why_not_a_number(text);
  return fmt::format("{} is not a time; write {}, from 0 on", shown(text), time_forms);
}

std::uint64_t to_samples(double seconds, std::uint32_t sample_rate) {
  return static_cast<std::uint64_t>(
      std::llround(std::clamp(seconds, 0.0, max_seconds) * sample_rate));
}

std::string clock_time(double seconds) {
  const auto ms = static_cast<std::uint64_t>(std::llround(std::min(seconds, 1e15) * 1000));
  const std::string tail = fmt::format("{:02}.{:03}", ms / 1000 % 60, ms % 1000);
  if (ms < 3600000) return fmt::format("{}:{}", ms / 60000, tail);
  return fmt::format("{}:{:02}:{}", ms / 3600000, ms / 60000 % 60, tail);
}

std::string size_in_words(std::uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  if (size < 1e3) return fmt::format("{} B", bytes);
  if (size < 1e6) return fmt::format("{:.1f} kB", size / 1e3);
  return size < 1e9 ? fmt::format("{:.1f} MB", size / 1e6) : fmt::format("{:.2f} GB", size / 1e9);
}

std::string suggestion(std::string_view wrong, std::span<const std::string_view> choices) {
  const std::string typed = lowered(wrong.substr(0, 64));
  std::string_view nearest;
  std::size_t least = typed.size() / 3 + 1;
  std::string all;
  for (const std::string_view choice : choices) {
    const std::string candidate = lowered(choice);
    const bool is_start = typed.size() >= 2 && candidate.size() >= 3 &&
                          (candidate.starts_with(typed) || typed.starts_with(candidate));
    const std::size_t distance =
        std::min(edit_distance(typed, candidate), is_start ? typed.size() / 3 : least);
    if (distance < least) nearest = choice;
    least = std::min(least, distance);
    all += (all.empty() ? "" : ", ") + std::string(choice);
  }
  return nearest.empty() ? "; the choices are " + all
                         : fmt::format("; did you mean \"{}\"?", nearest);
}

std::string to_hex(Bytes bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text(2 * bytes.size(), '0');
  for (std::size_t i = 0; i < text.size(); ++i)
    text[i] = digits[std::to_integer<unsigned>(bytes[i / 2]) >> (i % 2 == 0 ? 4 : 0) & 15];
  return text;
}

std::optional<std::string> from_hex(std::string_view text) {
  std::string bytes;
  for (; text.size() >= 2; text.remove_prefix(2)) {
    const std::optional<std::uint64_t> byte = parse_unsigned(text.substr(0, 2), 16);
    if (!byte) break;
    bytes += static_cast<char>(*byte);
  }
  return text.empty() ? std::optional(bytes) : std::nullopt;
}

std::string percent_decoded(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::optional<std::string> byte =
        text[i] == '%' && i + 2 < text.size() ? from_hex(text.substr(i + 1, 2)) : std::nullopt;
    result += byte ? byte->front() : text[i];
    if (byte) i += 2;
  }
  return is_utf8(result) && !result.contains('\0') ? result : std::string(text);
}

}  // namespace mda
