#include "support/text/xml_reader.hpp"

#include <expat.h>

#include <algorithm>
#include <climits>
#include <exception>
#include <memory>
#include <new>
#include <vector>

#include "support/error.hpp"
#include "support/system.hpp"
#include "support/text/mishaps.hpp"
#include "support/text/text_reader.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t xml_block_size = std::size_t{1} << 16;
/// Expat keeps an unfinished tag or comment whole, and scans it again with every block.
constexpr std::size_t max_xml_piece = std::size_t{16} << 20;

std::string_view without_xml_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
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
    XML_SetElementHandler(expat_.get(), guarded<&XmlParser::start>, guarded<&XmlParser::end>);
    XML_SetCharacterDataHandler(expat_.get(), guarded<&XmlParser::characters>);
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
    const std::string_view text = without_padding(decoded_);
    since_event_ += text.size();
    const XML_Status status =
        XML_Parse(expat_.get(), text.data(), static_cast<int>(text.size()), is_last ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK) refuse(cause_of_failure(is_last));
    if (since_event_ > max_xml_piece) refuse("a tag or a comment is over the limit of 16 MiB");
  }

  [[nodiscard]] int line() const {
    return static_cast<int>(
        std::min<std::uint64_t>(skipped_lines_ + XML_GetCurrentLineNumber(expat_.get()), INT_MAX));
  }
  [[nodiscard]] std::string place() const { return fmt::format("{}:{}", name_, line()); }
  [[noreturn]] void refuse(std::string_view cause) const { mda::refuse(place(), cause); }

 private:
  struct Open {
    std::string name;
    std::size_t text_start;
  };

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

  void start(const char* name, const char** attributes) {
    if (std::ssize(open_) == max_xml_depth)
      refuse(fmt::format("the XML is nested more deeply than the limit of {}", max_xml_depth));
    open_.push_back({name, text_.size()});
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

  void end(const char* name) {
    const std::size_t text_start = open_.back().text_start;
    handler_.end(without_xml_prefix(name), trimmed(std::string_view(text_).substr(text_start)));
    text_.resize(text_start);
    open_.pop_back();
  }

  void characters(const char* data, int length) {
    const std::string_view more(data, static_cast<std::size_t>(length));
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
    const std::string inside = open_.empty() ? "" : shown(open_.back().name);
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
  std::string text_;                         ///< Of all the open elements, the outermost first.
  std::vector<std::string> own_attributes_;  ///< Names and values, for the next element.
  std::exception_ptr thrown_;
  std::uint64_t total_ = 0;
  std::uint64_t skipped_lines_ = 0;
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
