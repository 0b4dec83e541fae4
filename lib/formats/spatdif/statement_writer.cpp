// Statements as text. JSON repeats its keys, as SpatDIF's own library does; YAML forbids that, so
// there the scene is a list.
#include <fmt/core.h>

#include "formats/spatdif/statement.hpp"
#include "support/text/json_writer.hpp"
#include "support/text/words.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::spatdif {
namespace {

bool holds_words(const Statement& statement) {
  return statement.descriptor == "media/location" || statement.descriptor == "media/type";
}

/// "media" of "media/gain"; empty if there is no slash.
std::string_view group_of(const Statement& statement) {
  const std::size_t slash = statement.descriptor.find('/');
  return std::string_view(statement.descriptor).substr(0, slash == std::string::npos ? 0 : slash);
}

std::string_view leaf_of(const Statement& statement) {
  return std::string_view(statement.descriptor).substr(statement.descriptor.find('/') + 1);
}

/// Calls `write` with each group's name and its statements.
template <class Write>
void for_each_group(std::span<const Statement> statements, const Write& write) {
  while (!statements.empty()) {
    const std::string_view group = group_of(statements[0]);
    std::size_t count = 1;
    while (count < statements.size() && group_of(statements[count]) == group) ++count;
    write(group, statements.first(count));
    statements = statements.subspan(count);
  }
}

std::string xml_source(std::span<const Statement> statements) {
  constexpr std::size_t usual_size = 128;
  std::string text;
  text.reserve(usual_size);
  text.append("  <source>\n    <name>").append(xml_escaped(statements[0].name)).append("</name>\n");
  for_each_group(statements, [&](std::string_view group, std::span<const Statement> members) {
    if (!group.empty()) text.append("    <").append(group).append(">\n");
    for (const Statement& member : members) {
      const std::string_view leaf = leaf_of(member);
      text.append(group.empty() ? "    <" : "      <").append(leaf);
      if (!member.unit.empty()) text.append(" unit=\"").append(member.unit).append("\"");
      text.append(">").append(xml_escaped(member.value));
      text.append("</").append(leaf).append(">\n");
    }
    if (!group.empty()) text.append("    </").append(group).append(">\n");
  });
  text += "  </source>\n";
  return text;
}

std::string flow_value(const Statement& statement) {
  if (holds_words(statement)) return json_string(statement.value);
  if (statement.unit.empty()) return statement.value;
  std::string list = "[";
  for (const std::string_view number : split(statement.value)) list.append(number).append(", ");
  return list + json_string(statement.unit) + "]";
}

/// A JSON object, or with bare keys a YAML map.
std::string flow_source(std::span<const Statement> statements, std::string_view quote) {
  const auto key = [quote](std::string_view name) {
    return fmt::format("{0}{1}{0}: ", quote, name);
  };
  std::string text = key("source") + "{" + key("name") + json_string(statements[0].name);
  for_each_group(statements, [&](std::string_view group, std::span<const Statement> members) {
    std::string inside;
    for (const Statement& member : members)
      inside += (inside.empty() ? "" : ", ") + key(leaf_of(member)) + flow_value(member);
    text += ", " + (group.empty() ? inside : key(group) + "{" + inside + "}");
  });
  return text + "}";
}

std::string osc_source(std::span<const Statement> statements) {
  std::string name;
  for (const char c : statements[0].name) {
    const bool is_reserved = std::string_view(" \"#%*,/;?[]{}").find(c) != std::string_view::npos;
    name += is_reserved ? fmt::format("%{:02X}", int{c}) : std::string{c};
  }
  std::string text;
  for (const Statement& statement : statements) {
    std::string value;
    for (const char c : statement.value)
      value += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
    if (value.find_first_of(" \t\"#;,") != std::string::npos && holds_words(statement))
      value = fmt::format("\"{}\"", value);
    text += fmt::format("/spatdif/source/{}/{} {}{}{}\n", name, statement.descriptor, value,
                        statement.unit.empty() ? "" : " ", statement.unit);
  }
  return text;
}

}  // namespace

std::string opening_text(Syntax syntax, std::string_view extensions) {
  if (syntax == Syntax::xml) {
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<spatdif version=\"0.3\">\n  <meta>\n"
        "    <extensions>{}</extensions>\n    <ordering>time</ordering>\n  </meta>\n",
        extensions);
  }
  if (syntax == Syntax::yaml) {
    return fmt::format("spatdif:\n- version: 0.3\n- meta: {{extensions: {}, ordering: time}}\n",
                       extensions);
  }
  if (syntax == Syntax::json) {
    return fmt::format(
        "{{\"spatdif\": {{\n  \"version\": 0.3,\n"
        "  \"meta\": {{\"extensions\": \"{}\", \"ordering\": \"time\"}}",
        extensions);
  }
  return fmt::format(
      "/spatdif/version 0.3\n/spatdif/meta/extensions {}\n/spatdif/meta/ordering time\n",
      extensions);
}

std::string time_text(Syntax syntax, std::string_view seconds) {
  if (syntax == Syntax::xml) return fmt::format("  <time>{}</time>\n", seconds);
  if (syntax == Syntax::yaml) return fmt::format("- time: {}\n", seconds);
  if (syntax == Syntax::json) return fmt::format(",\n  \"time\": {}", seconds);
  return fmt::format("/spatdif/time {}\n", seconds);
}

std::string source_text(Syntax syntax, std::span<const Statement> statements) {
  if (syntax == Syntax::xml) return xml_source(statements);
  if (syntax == Syntax::yaml) return "- " + flow_source(statements, "") + "\n";
  if (syntax == Syntax::json) return ",\n  " + flow_source(statements, "\"");
  return osc_source(statements);
}

std::string closing_text(Syntax syntax) {
  if (syntax == Syntax::xml) return "</spatdif>\n";
  return syntax == Syntax::json ? "\n}}\n" : "";
}

}  // namespace mda::spatdif
