// Numbers, times and names as people write them, in any locale.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mda/basics.hpp"
#include "mda/live.hpp"

namespace mda {

inline constexpr std::string_view no_break_space = "\u00A0";
inline constexpr std::string_view comma_advice =
    "within { } or [ ] a comma separates values, so write decimals with a point";

[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::string lowered(std::string_view text);
/// No-break spaces, which come with text that is pasted from a web page, as plain ones.
[[nodiscard]] std::string with_plain_spaces(std::string_view text);
/// From the first character that is neither a blank nor in a // or /* */ comment.
[[nodiscard]] std::string_view after_json_comments(std::string_view text);
/// The pieces between any of the separators, without empty ones.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text,
                                                  std::string_view separators = " \t\n");

/// A finite number with a decimal point or, if it has no other mark, a decimal comma. "1,000"
/// could be either of two numbers, and so is none.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);
/// The cause, for a message, when parse_number() gives nothing.
[[nodiscard]] std::string why_not_a_number(std::string_view text);
[[nodiscard]] std::optional<std::uint64_t> parse_unsigned(std::string_view text, int base = 10);

/// 25, 29.97, 30000/1001 and so on.
[[nodiscard]] std::optional<FrameRate> parse_frame_rate(std::string_view text);
/// "24" or "23.976".
[[nodiscard]] std::string frame_rate_in_words(FrameRate rate);

/// Seconds from "1.5", "m:ss.f", "h:mm:ss.fff", or timecode "hh:mm:ss:ff" (";ff" for drop-frame).
[[nodiscard]] std::optional<double> parse_time(std::string_view text, FrameRate rate = {});
[[nodiscard]] std::string why_not_a_time(std::string_view text);
inline constexpr std::string_view time_forms = "seconds, h:mm:ss.fff or hh:mm:ss:ff";
inline constexpr double max_seconds = 1e9;

[[nodiscard]] std::uint64_t to_samples(double seconds, std::uint32_t sample_rate);
/// "1:02:03.456" or "2:03.456".
[[nodiscard]] std::string clock_time(double seconds);
/// "1.5 MB"
[[nodiscard]] std::string size_in_words(std::uint64_t bytes);

/// "; did you mean X?" if one of the choices is near; otherwise a list of them.
[[nodiscard]] std::string suggestion(std::string_view wrong,
                                     std::span<const std::string_view> choices);

[[nodiscard]] std::string to_hex(Bytes bytes);
[[nodiscard]] std::optional<std::string> from_hex(std::string_view text);
/// Part of a URI with its %XX escapes undone; as it is, if that would not give UTF-8 text.
[[nodiscard]] std::string percent_decoded(std::string_view text);

}  // namespace mda
