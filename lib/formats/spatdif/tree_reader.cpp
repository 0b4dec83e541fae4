// XML, YAML and JSON, each read as elements and then flattened into statements.
#include <algorithm>
#include <set>
#include <vector>

#include "formats/spatdif/statement.hpp"
#include "support/error.hpp"
#include "support/text/fields.hpp"
#include "support/text/words.hpp"
#include "support/text/xml_reader.hpp"

namespace mda::spatdif {
namespace {

struct Element {
  std::string name;  ///< In lower case.
  int line = 0;
  std::string text;
  std::string unit;
  std::vector<Element> children;
};

bool is_unit_key(std::string_view key) {
  return equal_ignoring_case(key, "unit") || equal_ignoring_case(key, "units");
}

class Flattener {
 public:
  Flattener(const InputFile& file, const TakeStatement& take) : file_(file), take_(take) {}

  /// A child of the root, or of `meta`.
  void section(const Element& element, bool is_meta = false) {
    Statement statement{.is_meta = is_meta};
    if (element.name == "source" || element.name == "sink") {
      statement.subject =
          element.name == "source" ? Statement::Subject::source : Statement::Subject::sink;
      entity(element, "name", statement);
    } else if (element.name == "media") {
      statement.subject = Statement::Subject::resource;
      entity(element, "id", statement);
    } else if (element.name == "meta" || element.name == "time") {
      if (element.name == "time") give(element, element.name, statement);
      for (const Element& child : element.children) section(child, element.name == "meta");
    } else {
      descend(element, element.name, statement);
    }
  }

 private:
  [[noreturn]] void refuse(int line, std::string_view cause) const {
    mda::refuse(fmt::format("{}:{}", file_.name(), line), cause);
  }

  void entity(const Element& element, std::string_view name_key, Statement& statement) {
    for (const Element& child : element.children) {
      if (child.name != name_key) continue;
      if (!statement.name.empty() && statement.name != child.text) {
        refuse(child.line, fmt::format("this {} is called both {} and {}", element.name,
                                       shown(statement.name), shown(child.text)));
      }
      statement.name = child.text;
    }
    if (statement.name.empty())
      refuse(element.line, fmt::format("this {} has no \"{}\"", element.name, name_key));
    statement.block = ++blocks_;
    const std::string prefix = name_key == "id" ? "media/" : "";
    for (const Element& child : element.children) {
      if (child.name != name_key) descend(child, prefix + child.name, statement);
    }
    // 4.3: to name a source is enough to make it present.
    if (element.children.size() == 1 && prefix.empty())
      give({.line = element.line, .text = "true"}, "present", statement);
  }

  void descend(const Element& element, const std::string& descriptor, Statement& statement) {
    if (element.children.empty() || !element.text.empty()) give(element, descriptor, statement);
    for (const Element& child : element.children)
      descend(child, descriptor.substr(0, 200) + "/" + child.name, statement);
  }

  void give(const Element& element, const std::string& descriptor, Statement& statement) {
    statement.descriptor = descriptor;
    statement.value = element.text;
    statement.unit = element.unit;
    statement.line = element.line;
    take_(statement);
  }

  const InputFile& file_;
  const TakeStatement& take_;
  std::size_t blocks_ = 0;
};

/// Keeps only one child of the root at a time.
class XmlSections : public XmlHandler {
 public:
  explicit XmlSections(Flattener& flattener) : flattener_(flattener) {}

  void start(std::string_view name, const XmlAttributes& attributes) override {
    if (open_.empty() && !equal_ignoring_case(name, "spatdif"))
      refuse(fmt::format("this is not SpatDIF: the root element is {}", shown(name)));
    Element element{lowered(name), line()};
    for (std::size_t i = 0; i < attributes.size(); ++i) {
      const std::string key = lowered(attributes.name(i));
      const std::string value(trimmed(attributes.value(i)));
      if (open_.empty()) {
        if (key == "version") flattener_.section({key, line(), value});
      } else if (is_unit_key(key)) {
        element.unit = value;
      } else if (key == "value") {
        element.text = value;
      } else if (key != "xmlns") {
        element.children.push_back({key, line(), value});
      }
    }
    open_.push_back(std::move(element));
  }

  void end(std::string_view /*name*/, std::string_view text) override {
    Element element = std::move(open_.back());
    open_.pop_back();
    if (!text.empty()) element.text = text;
    if (open_.empty()) return;
    if (open_.size() == 1) return flattener_.section(element);
    if (is_unit_key(element.name)) {
      open_.back().unit = element.text;
    } else {
      open_.back().children.push_back(std::move(element));
    }
  }

 private:
  Flattener& flattener_;
  std::vector<Element> open_;
};

/// A list of scalars is one value; a list of maps is its key, repeated.
void add_elements(const Value& value, std::vector<Element>& out) {
  Element element{lowered(trimmed(value.key())), value.node().line};
  const std::vector<Value> items = value.one_or_more();
  if (value.is_list() && !items.empty() && items[0].is_map()) {
    for (const Value& item : items) add_elements(item, out);
    return;
  }
  std::vector<Element> merged;
  for (const Value& part : value.is_map() ? value.entries() : items) {
    if (!value.is_map() || equal_ignoring_case(part.key(), "value")) {
      for (const Value& word : value.is_map() ? part.one_or_more() : std::vector{part})
        element.text.append(element.text.empty() ? "" : " ").append(trimmed(word.text()));
    } else if (is_unit_key(part.key())) {
      element.unit = trimmed(part.text());
    } else {
      add_elements(part, part.key() == "<<" ? merged : element.children);
    }
  }
  // YAML's merge key supplies only what the map does not have.
  std::set<std::string> names;
  for (const Element& child : element.children) names.insert(child.name);
  for (const Element& base : merged) {
    for (const Element& child : base.children) {
      if (names.insert(child.name).second) element.children.push_back(child);
    }
  }
  out.push_back(std::move(element));
}

}  // namespace

void read_xml_statements(const InputFile& file, const TakeStatement& take) {
  Flattener flattener(file, take);
  XmlSections sections(flattener);
  read_xml(file, sections);
}

void read_yaml_or_json_statements(const InputFile& file, const TakeStatement& take) {
  Document document(file.name());
  parse_yaml_or_json(file, document);
  Flattener flattener(file, take);
  const auto flatten = [&flattener](const Value& value) {
    std::vector<Element> elements;
    add_elements(value, elements);
    for (const Element& element : elements) flattener.section(element);
  };
  for (const Value& top : Value(document.root(), "").entries()) {
    if (!equal_ignoring_case(top.key(), "spatdif")) {
      flatten(top);
      continue;
    }
    // Either one map with repeated keys, or a list of maps.
    for (const Value& map : top.one_or_more()) {
      for (const Value& value : map.entries()) flatten(value);
    }
  }
}

}  // namespace mda::spatdif
