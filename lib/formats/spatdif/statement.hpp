// What the four syntaxes have in common: a run of statements (2.1), whose values are still text.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "support/input_file.hpp"

namespace mda::spatdif {

enum class Syntax { xml, yaml, json, osc };

struct Statement {
  /// A `resource` is media that is defined apart from any source (4.4).
  enum class Subject { scene, source, sink, resource };

  Subject subject = Subject::scene;
  std::string name;        ///< Of the subject.
  std::string descriptor;  ///< In lower case, such as "time" or "media/location".
  std::string value;       ///< Several have blanks between them. The last may be the unit.
  std::string unit;        ///< Where the syntax gives it apart from the value.
  bool is_meta = false;
  int line = 0;  ///< 0 for a message that came live.
  /// Statements from one element or map share a number. It is 0 where there are no such blocks.
  std::size_t block = 0;
};

using TakeStatement = std::function<void(const Statement&)>;

/// Takes OSC addresses apart. One can name the media resource that later ones are about.
class OscAddresses {
 public:
  /// Fills in all that the address says. False if the message only names a media resource.
  bool read(std::string_view address, Statement& statement);

 private:
  std::string resource_;
};

/// From the start of a text. Nothing if it is not SpatDIF.
[[nodiscard]] std::optional<Syntax> syntax_of_text(std::string_view start);
[[nodiscard]] std::optional<Syntax> syntax_of_suffix(std::string_view path);

/// In whichever syntax the file has.
void read_statements(const InputFile& file, const TakeStatement& take);
void read_xml_statements(const InputFile& file, const TakeStatement& take);
void read_yaml_or_json_statements(const InputFile& file, const TakeStatement& take);
void read_osc_statements(const InputFile& file, const TakeStatement& take);

/// A file is its opening, any number of times and blocks, and its closing.
[[nodiscard]] std::string opening_text(Syntax syntax, std::string_view extensions);
[[nodiscard]] std::string time_text(Syntax syntax, std::string_view seconds);
/// Statements about one source. Those of one group, such as "media/", must be next to each other.
[[nodiscard]] std::string source_text(Syntax syntax, std::span<const Statement> statements);
[[nodiscard]] std::string closing_text(Syntax syntax);

}  // namespace mda::spatdif
