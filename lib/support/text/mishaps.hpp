// What word processors, web pages and spreadsheets do to a text file, in words for a refusal. A
// parser's own message seldom helps, since on the screen the text looks right.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/input_file.hpp"

namespace mda {

inline constexpr std::string_view spreadsheet_advice =
    "this looks like a spreadsheet's CSV; save it with tabs or spaces between the values, and no "
    "added quotes";

/// "; it has ...", for the first character that is invisible or only looks like ASCII; or empty.
[[nodiscard]] std::string advice_on_lookalikes(std::string_view text);

/// The first line, from 1, that is wrapped in quotes as a spreadsheet wraps a cell.
[[nodiscard]] std::optional<int> line_quoted_as_a_cell(std::string_view text);

/// Throws if decoded text starts as an office document, rich text or a Markdown code block does.
void refuse_if_wrapped(const std::string& name, std::string_view text);

/// For a file that no format recognises. Throws if it is such a document, or text that a control
/// character spoils.
void refuse_if_nearly_text(const InputFile& file);

/// `before` is the text up to the control character.
[[noreturn]] void refuse_control_character(const std::string& name, std::string_view before,
                                           char control);

}  // namespace mda
