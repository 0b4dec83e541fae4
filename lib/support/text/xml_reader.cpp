#include "support/text/xml_reader.hpp"

#include <expat.h>

#include <algorithm>
#include <climits>
#include <cstring>
#include <exception>
#include <memory>
#include <new>
#include <vector>

#include "support/error.hpp"
#include "support/system.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"
#include "support/text/xml_run.hpp"

namespace mda {
namespace {

constexpr std::size_t xml_block_size = std::size_t{1} << 16;
/// Expat keeps an unfinished tag or comment whole, and scans it again with every block.
constexpr std::size_t max_xml_piece = std::size_t{16} << 20;

std::string_view without_xml_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

/// As find(), but fast where the first character is common.
std::size_t position_of(std::string_view wanted, std::string_view text) {
  const void* found = memmem(text.data(), text.size(), wanted.data(), wanted.size());
  if (found == nullptr) return std::string_view::npos;
  return static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
}

/// Up to what is likely to be the end of the first element of that name; 0 if there is none.
std::size_t size_to_end_tag(std::string_view text, std::string_view name) {
  const std::size_t at = position_of(std::string(name) + ">", text);
  return at != std::string_view::npos ? at + name.size() + 1 : 0;
}

}  // namespace

class XmlParser {
 public:
  XmlParser(const std::string& name, XmlHandler& handler)
      // Naming the encoding overrides the declaration, which describes the bytes before decoding.
      : name_(name), handler_(handler), expat_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!expat_) throw std::bad_alloc();
    XML_SetUserData(expat_.get(), this);
    XML_SetParamEntityParsing(expat_.get(), XML_PARAM_ENTITY_PARSING_NEVER);
    XML_SetElementHandler(expat_.get(), guarded<&XmlParser::start>, guarded<&XmlParser::end_tag>);
    XML_SetCharacterDataHandler(expat_.get(), guarded<&XmlParser::character_data>);
    XML_SetProcessingInstructionHandler(expat_.get(), guarded<&XmlParser::instruction>);
    XML_SetEntityDeclHandler(expat_.get(), guarded<&XmlParser::declare_entity>);
    XML_SetSkippedEntityHandler(expat_.get(), guarded<&XmlParser::skip_entity>);
    handler_.parser_ = this;
  }
  XmlParser(const XmlParser&) = delete;
  XmlParser& operator=(const XmlParser&) = delete;
  ~XmlParser() { handler_.parser_ = nullptr; }

  void feed(std::string_view bytes, bool is_last) {
    total_ += bytes.size();
    if (total_ > max_xml_bytes) refuse("the XML is over the limit of 4 GiB");
    decoded_.clear();
    decoder_.decode(bytes, is_last, decoded_);
    std::string_view text = without_padding(decoded_);
    const std::string_view repeated = handler_.repeated_element();
    // Expat scans an unfinished comment again each time that it is given more.
    while (!repeated.empty() && !text.empty() && since_event_ < 1024) {
      const std::size_t size = size_to_end_tag(text, repeated);
      if (size == 0) break;
      give_expat(text.substr(0, size), false);
      text.remove_prefix(size);
      if (end_of_latest_element_ == given_) text.remove_prefix(take_run(text, repeated));
    }
    give_expat(text, is_last);
  }

  [[nodiscard]] int line() const {
    const std::uint64_t own = run_line_ ? *run_line_ : XML_GetCurrentLineNumber(expat_.get());
    return static_cast<int>(std::min<std::uint64_t>(skipped_lines_ + own, INT_MAX));
  }
  [[nodiscard]] std::string place() const { return fmt::format("{}:{}", name_, line()); }
  [[noreturn]] void refuse(std::string_view cause) const { mda::refuse(place(), cause); }

 private:
  struct Open {
    std::size_t name_start;
    std::size_t text_start;
  };

  struct RunEvents {
    XmlParser& parser;

    void start(const char* name, const char* const* attributes) const {
      parser.skipped_lines_ += parser.run_.lines_to_latest_tag();
      parser.start(name, attributes);
    }
    void characters(std::string_view text) const { parser.characters(text); }
    void end() const { parser.end(); }
  };

  void give_expat(std::string_view text, bool is_last) {
    given_ += text.size();
    since_event_ += text.size();
    const XML_Status status =
        XML_Parse(expat_.get(), text.data(), static_cast<int>(text.size()), is_last ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK) refuse(cause_of_failure(is_last));
    if (since_event_ > max_xml_piece) refuse("a tag or a comment is over the limit of 16 MiB");
  }

  /// Call when Expat has just ended an element and holds nothing more. This reads on to the last
  /// repeated element of the same parent, and returns how much of the text that was.
  std::size_t take_run(std::string_view text, std::string_view repeated) {
    if (open_.empty()) return 0;
    text = text.substr(0, position_of("</" + std::string(innermost_name()), text));
    const std::size_t last = text.rfind(std::string(repeated) + ">");
    if (last == std::string_view::npos) return 0;
    text = text.substr(0, last + repeated.size() + 1);
    if (!run_.parse(text, max_xml_depth - open_.size())) {
      give_expat(text, false);
      return text.size();
    }
    run_line_ = XML_GetCurrentLineNumber(expat_.get());
    RunEvents events{*this};
    run_.replay(events);
    run_line_.reset();
    skipped_lines_ += run_.lines_to_end();
    return text.size();
  }

  [[nodiscard]] std::string_view innermost_name() const {
    return std::string_view(names_).substr(open_.back().name_start);
  }

  /// Keeps exceptions out of Expat's C frames. Expat may call a few more times after a stop.
  template <auto Method, class... Arguments>
  static void guarded(void* user, Arguments... arguments) noexcept {
    XmlParser& self = *static_cast<XmlParser*>(user);
    if (self.thrown_) return;
    self.since_event_ = 0;
    try {
      (self.*Method)(arguments...);
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.expat_.get(), XML_FALSE);
    }
  }

  void start(std::string_view name, const char* const* attributes) {
    if (std::ssize(open_) == max_xml_depth)
      refuse(fmt::format("the XML is nested more deeply than the limit of {}", max_xml_depth));
    open_.push_back({names_.size(), text_.size()});
    names_ += name;
    if (own_attributes_.empty())
      return handler_.start(without_xml_prefix(name), XmlAttributes(attributes));
    std::vector<const char*> all(attributes, attributes + 2 * XmlAttributes(attributes).size());
    for (const std::string& word : own_attributes_) all.push_back(word.c_str());
    all.push_back(nullptr);
    handler_.start(without_xml_prefix(name), XmlAttributes(all.data()));
    own_attributes_.clear();
  }

  void instruction(const char* target, const char* data) {
    if (target != std::string_view("mda")) return;
    own_attributes_.clear();
    for (const std::string_view word : split(data)) own_attributes_.emplace_back(word);
    if (own_attributes_.size() % 2 != 0) refuse("<?mda ?> needs a value after each name");
  }

  void end_tag(const char* /*name*/) {
    end_of_latest_element_ = static_cast<std::uint64_t>(XML_GetCurrentByteIndex(expat_.get()) +
                                                        XML_GetCurrentByteCount(expat_.get()));
    end();
  }

  void end() {
    const Open element = open_.back();
    handler_.end(without_xml_prefix(innermost_name()),
                 trimmed(std::string_view(text_).substr(element.text_start)));
    text_.erase(element.text_start);
    names_.erase(element.name_start);
    open_.pop_back();
  }

  void character_data(const char* data, int length) {
    characters({data, static_cast<std::size_t>(length)});
  }

  void characters(std::string_view more) {
    // Dropping leading blanks now keeps the indentation of many children from piling up.
    if (open_.empty() || (text_.size() == open_.back().text_start && trimmed(more).empty())) return;
    text_ += more;
    if (text_.size() > max_xml_piece) refuse("an element's text is over the limit of 16 MiB");
  }

  void declare_entity(const char* name, int /*is_parameter*/, const char* /*value*/, int /*length*/,
                      const char* /*base*/, const char* /*system_id*/, const char* /*public_id*/,
                      const char* /*notation*/) {
    refuse(fmt::format("the XML declares the entity {}; entities are not accepted", shown(name)));
  }

  void skip_entity(const char* name, int /*is_parameter*/) {
    refuse(fmt::format("the XML uses the unknown entity {}", shown(name)));
  }

  std::string_view without_padding(std::string_view text) {
    if (!has_begun_) {
      const std::string_view blanks = text.substr(0, text.find_first_not_of(" \t\n"));
      skipped_lines_ += static_cast<std::uint64_t>(std::count(blanks.begin(), blanks.end(), '\n'));
      text.remove_prefix(blanks.size());
      has_begun_ = !text.empty();
    }
    const std::size_t end = is_in_padding_ ? 0 : text.find('\0');
    if (end == std::string_view::npos) return text;
    if (text.find_first_not_of(std::string_view("\0 \t\n", 4), end) == std::string_view::npos) {
      is_in_padding_ = true;
      return text.substr(0, end);
    }
    if (is_in_padding_) refuse("the XML goes on after a NUL character");
    return text;  // Expat refuses the NUL, and knows its line.
  }

  [[nodiscard]] std::string cause_of_failure(bool is_last) const {
    const XML_Error error = XML_GetErrorCode(expat_.get());
    if (error == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    const std::string inside = open_.empty() ? "" : shown(innermost_name());
    const bool is_cut = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN ||
                        error == XML_ERROR_PARTIAL_CHAR ||
                        error == XML_ERROR_UNCLOSED_CDATA_SECTION;
    if (is_last && is_cut && !inside.empty()) return "the XML is cut off inside " + inside;
    if (error == XML_ERROR_TAG_MISMATCH)
      return "this is not valid XML: the end tag does not match the open element " + inside;
    return std::string("this is not valid XML: ") + XML_ErrorString(error) + advice_on_failure();
  }

  [[nodiscard]] std::string advice_on_failure() const {
    int offset = 0;
    int size = 0;
    const char* buffer = XML_GetInputContext(expat_.get(), &offset, &size);
    if (buffer == nullptr || offset < 0 || offset >= size) return {};
    const std::string_view context(buffer, static_cast<std::size_t>(size));
    const auto at = static_cast<std::size_t>(offset);
    // Expat stops at the first character that cannot belong to an entity's name.
    const std::size_t mark = context.substr(0, at).find_last_of("&;<> \t\n\"'");
    if (mark != std::string_view::npos && context[mark] == '&') return "; write & as &amp;";
    if (context[at] == '<' && !open_.empty())
      return "; close the tag or the quote, or write < as &lt;";
    std::string advice = advice_on_lookalikes(context.substr(at, 4));
    if (advice.empty() && XML_GetErrorCode(expat_.get()) == XML_ERROR_SYNTAX)
      advice = "; only comments may come before the first tag";
    return advice;
  }

  const std::string& name_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_;
  TextDecoder decoder_;
  std::string decoded_;
  std::vector<Open> open_;
  std::string names_;                        ///< Of all the open elements, the outermost first.
  std::string text_;                         ///< Likewise.
  std::vector<std::string> own_attributes_;  ///< Names and values, for the next element.
  std::exception_ptr thrown_;
  std::uint64_t total_ = 0;
  std::uint64_t given_ = 0;                  ///< The bytes that Expat has had.
  std::uint64_t end_of_latest_element_ = 0;  ///< Among those.
  std::uint64_t skipped_lines_ = 0;          ///< Those that Expat has not seen.
  XmlRun run_;
  std::optional<std::uint64_t> run_line_;  ///< Expat's line, while a run is being replayed.
  std::size_t since_event_ = 0;
  bool has_begun_ = false;
  bool is_in_padding_ = false;
};

std::size_t XmlAttributes::size() const {
  std::size_t count = 0;
  while (pairs_[2 * count] != nullptr) ++count;
  return count;
}

std::string_view XmlAttributes::name(std::size_t index) const {
  return without_xml_prefix(pairs_[2 * index]);
}

std::optional<std::string_view> XmlAttributes::get(std::string_view wanted) const {
  for (std::size_t i = 0; pairs_[2 * i] != nullptr; ++i) {
    if (equal_ignoring_case(name(i), wanted)) return value(i);
  }
  return std::nullopt;
}

int XmlHandler::line() const {
  return parser_->line();
}

std::string XmlHandler::place() const {
  return parser_->place();
}

void XmlHandler::refuse(std::string_view cause) const {
  parser_->refuse(cause);
}

void read_xml(const std::string& name, const ByteBlocks& next_block, XmlHandler& handler) {
  XmlParser parser(name, handler);
  for (std::string_view block = next_block(); !block.empty(); block = next_block()) {
    for (; !block.empty(); block.remove_prefix(std::min(block.size(), xml_block_size))) {
      throw_if_stopped();
      parser.feed(block.substr(0, xml_block_size), false);
    }
  }
  parser.feed({}, true);
}

void read_xml(const InputFile& file, XmlHandler& handler) {
  if (file.size().value_or(0) > max_xml_bytes)
    refuse(file.name(), "the XML is over the limit of 4 GiB");
  std::string bytes(xml_block_size, '\0');
  std::uint64_t position = 0;
  const auto next_block = [&] {
    const std::size_t count = file.read_some(position, bytes);
    position += count;
    return std::string_view(bytes.data(), count);
  };
  read_xml(file.name(), next_block, handler);
}

std::string xml_escaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = utf8_character_length(text);
    const std::string_view character = text.substr(0, length);
    const auto first = static_cast<unsigned char>(text[0]);
    if (first == '&') {
      result += "&amp;";
    } else if (first == '<' || first == '>') {
      result += first == '<' ? "&lt;" : "&gt;";
    } else if (first == '"' || first == '\'') {
      result += first == '"' ? "&quot;" : "&apos;";
    } else if (first == '\t' || first == '\n' || first == '\r') {
      result += fmt::format("&#{};", int{first});  // A parser would change them otherwise.
    } else if (length == 0 || first < ' ' || character == "\xEF\xBF\xBE" ||
               character == "\xEF\xBF\xBF") {
      result += "\xEF\xBF\xBD";
    } else {
      result += character;
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace mda
