#include "formats/rooms/speakers_screen.hpp"

#include "model/text.hpp"
#include "support/text/fields.hpp"

namespace mda::adm {
namespace {

ear::ScreenEdges read_room_screen(const Value& value) {
  Fields fields(value);
  const bool is_polar = fields.require("type").choice({"polar", "cart"}) == 0;
  Fields centre(fields.require("centrePosition"));
  const auto number = [&centre](std::string_view key) {
    return centre.require(key).number(-360, 360);
  };
  ear::Screen screen;
  if (is_polar) {
    screen.centre = ear::Polar{number("az"), number("el"), number("r")};
  } else {
    screen.centre = Vec3{number("X"), number("Y"), number("Z")};
  }
  screen.width = fields.require(is_polar ? "widthAzimuth" : "widthX").number(0, 180);
  screen.aspect_ratio = fields.require("aspectRatio").number(0, 1000);
  centre.finish();
  fields.finish();
  const std::optional<ear::ScreenEdges> edges = ear::edges_of(screen);
  if (!edges) value.refuse("it has no area, or reaches across the rear or over a pole");
  return *edges;
}

}  // namespace

std::optional<ear::ScreenEdges> screen_of_room(const InputFile& speakers_file) {
  mda::Document document(speakers_file.name());
  parse_yaml_or_json(speakers_file, document);
  const Node& root = document.root();
  for (std::size_t i = 0; root.kind == Node::Kind::map && i + 1 < root.children.size(); i += 2) {
    if (!equal_ignoring_case(root.children[i]->text, "screen")) continue;
    if (root.children[i + 1]->kind == Node::Kind::null) return std::nullopt;
    return read_room_screen(Value(*root.children[i + 1], "screen"));
  }
  return ear::default_screen();
}

}  // namespace mda::adm
