// XML as a stream of events, so that memory does not grow with the document. The text may be in
// any encoding that TextDecoder knows, whatever it declares. Entities are never declared or
// fetched.
//
// `<?mda name value ...?>` gives the next element attributes that its schema would not allow.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "support/input_file.hpp"

namespace mda {

inline constexpr std::uint64_t max_xml_bytes = std::uint64_t{4} << 30;
inline constexpr int max_xml_depth = 64;

/// Valid only during XmlHandler::start().
class XmlAttributes {
 public:
  explicit XmlAttributes(const char* const* pairs) : pairs_(pairs) {}

  [[nodiscard]] std::size_t size() const;
  /// Without its namespace prefix.
  [[nodiscard]] std::string_view name(std::size_t index) const;
  [[nodiscard]] std::string_view value(std::size_t index) const { return pairs_[2 * index + 1]; }
  /// The name may be in any letter case.
  [[nodiscard]] std::optional<std::string_view> get(std::string_view wanted) const;

 private:
  const char* const* pairs_;
};

class XmlParser;

/// Names come without their namespace prefix. What a handler throws comes out of read_xml().
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void start(std::string_view name, const XmlAttributes& attributes) = 0;
  /// `text` is the element's own, not its children's, without blanks at either end.
  virtual void end(std::string_view name, std::string_view text) = 0;

  /// The name of an element that may come in long runs, which are then parsed faster.
  [[nodiscard]] virtual std::string_view repeated_element() const { return {}; }

  /// These three are for use within start() and end(), and refer to the tag being handled.
  [[nodiscard]] int line() const;
  /// "scene.xml:12"
  [[nodiscard]] std::string place() const;
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  friend class XmlParser;
  const XmlParser* parser_ = nullptr;
};

/// Gives the next bytes, which must last until the next call, or none at the end.
using ByteBlocks = std::function<std::string_view()>;

/// Refuses XML that is malformed, cut off or over a limit, as "NAME:LINE: cause". Blanks before
/// the document and NUL padding after it are ignored.
void read_xml(const std::string& name, const ByteBlocks& next_block, XmlHandler& handler);
void read_xml(const InputFile& file, XmlHandler& handler);

/// For an element's text or an attribute's value. What XML cannot hold becomes U+FFFD.
[[nodiscard]] std::string xml_escaped(std::string_view text);

}  // namespace mda
