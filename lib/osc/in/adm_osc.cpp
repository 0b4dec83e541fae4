#include "osc/in/adm_osc.hpp"

#include <algorithm>
#include <cmath>

namespace mda::osc {
namespace {

/// An address under /adm/obj/n, which sets a run of parameters.
struct Method {
  const char* name;
  AdmParameter first;
  std::size_t count = 1;

  [[nodiscard]] AdmParameter parameter(std::size_t i) const {
    return static_cast<AdmParameter>(static_cast<std::size_t>(first) + i);
  }
};

constexpr Method methods[] = {
    {"azim", AdmParameter::azim},   {"elev", AdmParameter::elev}, {"dist", AdmParameter::dist},
    {"aed", AdmParameter::azim, 3}, {"x", AdmParameter::x},       {"y", AdmParameter::y},
    {"z", AdmParameter::z},         {"xy", AdmParameter::x, 2},   {"xyz", AdmParameter::x, 3},
    {"w", AdmParameter::w},         {"gain", AdmParameter::gain}, {"mute", AdmParameter::mute},
    {"dref", AdmParameter::dref},   {"dmax", AdmParameter::dmax}};

struct Range {
  double min;
  double max;
};

constexpr double loudest_gain = 17.79;  // MDA's +25 dB.
constexpr double farthest_metres = 1e9;

/// In the order of AdmParameter.
constexpr Range ranges[] = {{-180, 180},
                            {-90, 90},
                            {0, 1},
                            {-1, 1},
                            {-1, 1},
                            {-1, 1},
                            {0, 1},
                            {0, loudest_gain},
                            {0, 1},
                            {0, 1},
                            {0, farthest_metres}};

/// Nothing unless there are just so many, and all are finite.
std::optional<std::vector<double>> numbers_in(const Message& message, std::size_t count) {
  std::vector<double> numbers;
  if (message.arguments.size() != count) return std::nullopt;
  for (const Argument& argument : message.arguments) {
    const std::optional<double> number = number_in(argument);
    if (!number || !std::isfinite(*number)) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

void complain_of_numbers(const Delivery& delivery, std::size_t count) {
  delivery.complain(Trouble::bad_value, fmt::format("expected {}, not {}", counted(count, "number"),
                                                    shown(text_of(delivery.message.arguments))));
}

double clamped(double value, Range range, const Delivery& delivery) {
  const double held = std::clamp(value, range.min, range.max);
  if (held != value) {
    delivery.complain(Trouble::clamped,
                      fmt::format("{:g} is out of range, and was taken as {:g}", value, held));
  }
  return held;
}

/// The one argument, as text of at most 128 characters.
std::optional<std::string> label_in(const Delivery& delivery) {
  constexpr int longest = 128;
  const std::vector<Argument>& arguments = delivery.message.arguments;
  const auto* text = arguments.size() == 1 ? std::get_if<std::string>(arguments.data()) : nullptr;
  if (text == nullptr || !is_utf8(*text)) {
    delivery.complain(Trouble::bad_value, "expected one string, in UTF-8");
    return std::nullopt;
  }
  std::size_t size = 0;
  for (int i = 0; i < longest && size < text->size(); ++i)
    size += utf8_character_length(std::string_view(*text).substr(size));
  if (size < text->size()) delivery.complain(Trouble::clamped, "it was cut to 128 characters");
  return text->substr(0, size);
}

void answer(const Delivery& delivery, std::size_t index, const char* method,
            std::vector<Argument> values) {
  constexpr std::size_t work = 4;
  if (delivery.can_afford(work))
    delivery.answers.push_back(
        {fmt::format("/adm/obj/{}/{}", index + 1, method), std::move(values)});
}

void answer_query(const Delivery& delivery, std::size_t index, const Method& method) {
  std::vector<Argument> values;
  for (std::size_t i = 0; i < method.count; ++i) {
    const std::optional<double> value = delivery.strips[index].value_of(method.parameter(i));
    if (!value) return;
    if (method.first == AdmParameter::mute) {
      values.emplace_back(static_cast<std::int32_t>(*value));
    } else {
      values.emplace_back(static_cast<float>(*value));
    }
  }
  answer(delivery, index, method.name, std::move(values));
}

void set_numbers(const Delivery& delivery, std::span<const std::size_t> objects,
                 const Method& method) {
  std::optional<std::vector<double>> numbers = numbers_in(delivery.message, method.count);
  if (!numbers) return complain_of_numbers(delivery, method.count);
  for (std::size_t i = 0; i < method.count; ++i) {
    (*numbers)[i] =
        clamped((*numbers)[i], ranges[static_cast<std::size_t>(method.parameter(i))], delivery);
  }
  if (method.first == AdmParameter::dmax ||
      (method.first == AdmParameter::dref && (*numbers)[0] != 1))
    delivery.complain(Trouble::not_carried, "in MDA, distance does not change the level");
  for (const std::size_t index : objects) {
    Strip& strip = delivery.strips[index];
    if (method.first <= AdmParameter::w && !strip.can_move()) {
      if (objects.size() == 1) delivery.complain(Trouble::not_movable, cannot_move);
      continue;
    }
    for (std::size_t i = 0; i < method.count; ++i)
      delivery.command(strip, AdmValue{method.parameter(i), (*numbers)[i]});
  }
}

void take_name(const Delivery& delivery, std::span<const std::size_t> objects) {
  if (delivery.message.arguments.empty()) {
    for (const std::size_t index : objects)
      answer(delivery, index, "name", {delivery.strips[index].name()});
  } else if (const std::optional<std::string> name = label_in(delivery)) {
    for (const std::size_t index : objects)
      delivery.command(delivery.strips[index], NewName{*name});
  }
}

bool take_for_objects(const Delivery& delivery, std::string_view number, const Pattern& wanted) {
  const Message& message = delivery.message;
  const bool is_query = message.arguments.empty();
  // A wildcard reaches only the methods that the arguments suit.
  const auto is_meant = [&](const char* name, bool suits) {
    return (is_query || suits || !wanted.is_wild()) &&
           delivery.can_afford(wanted.is_wild() ? wanted.cost() : 0) && wanted.matches(name);
  };
  std::vector<Method> meant;
  for (const Method& method : methods) {
    if (is_meant(method.name, wanted.is_wild() && numbers_in(message, method.count)))
      meant.push_back(method);
  }
  const bool is_name = is_meant("name", !is_query && !number_in(message.arguments[0]));
  if (meant.empty() && !is_name) return false;

  const std::vector<std::size_t> objects = delivery.numbered(number);
  if (objects.empty()) {
    delivery.complain(Trouble::unknown_object,
                      fmt::format("the objects are numbered 1 to {}", delivery.strips.size()));
    return true;
  }
  for (const Method& method : meant) {
    if (!is_query) set_numbers(delivery, objects, method);
    for (std::size_t i = 0; is_query && i < objects.size(); ++i)
      answer_query(delivery, objects[i], method);
  }
  if (is_name) take_name(delivery, objects);
  return true;
}

}  // namespace

void AdmVocabulary::set_or_answer(const Delivery& delivery, const char* address, double limit,
                                  Triple& triple) {
  if (delivery.message.arguments.empty())
    return delivery.answers.push_back({address, {triple[0], triple[1], triple[2]}});
  const std::optional<std::vector<double>> numbers = numbers_in(delivery.message, triple.size());
  if (!numbers) return complain_of_numbers(delivery, triple.size());
  for (std::size_t i = 0; i < triple.size(); ++i)
    triple[i] = clamped((*numbers)[i], {-limit, limit}, delivery);
  if (triple != Triple{})
    delivery.complain(Trouble::not_carried, "a stream is for any listener, so this moves nothing");
}

void AdmVocabulary::change_scene(const Delivery& delivery) {
  if (delivery.message.arguments.empty())
    return delivery.answers.push_back({"/adm/env/change", {scene_label_}});
  const std::optional<std::string> label = label_in(delivery);
  if (!label) return;
  scene_label_ = *label;
  delivery.complain(Trouble::not_carried, "a stream has no place for a scene's label");
}

bool AdmVocabulary::take(const Delivery& delivery) {
  const std::vector<std::string_view> parts = split(delivery.message.address, "/");
  if (parts.size() != 3 && parts.size() != 4) return false;
  const auto has = [&](std::size_t index, const char* word) {
    const Pattern pattern(parts[index]);
    return delivery.can_afford(pattern.is_wild() ? 1 + pattern.cost() : 0) && pattern.matches(word);
  };
  if (!has(0, "adm")) return false;
  if (parts.size() == 4)
    return has(1, "obj") && take_for_objects(delivery, parts[2], Pattern(parts[3]));
  const bool is_place = has(1, "lis") && has(2, "xyz");
  const bool is_turn = has(1, "lis") && has(2, "ypr");
  const bool is_change = has(1, "env") && has(2, "change");
  if (is_place) set_or_answer(delivery, "/adm/lis/xyz", 1, listener_place_);
  if (is_turn) set_or_answer(delivery, "/adm/lis/ypr", 180, listener_turn_);
  if (is_change) change_scene(delivery);
  return is_place || is_turn || is_change;
}

}  // namespace mda::osc
