#include "osc/in/spatdif_osc.hpp"

#include <algorithm>

namespace mda::osc {
namespace {

using spatdif::Key;
using Subject = spatdif::Statement::Subject;

bool is_about_files(const Description& description) {
  const Key key = description.key;
  if (key == Key::media_type)
    return std::get<spatdif::MediaType>(description.value) != spatdif::MediaType::live;
  return key == Key::media_id || key == Key::media_location || key == Key::media_offset ||
         (key >= Key::loop_type && key <= Key::loop_wait);
}

bool moves(Key key) {
  return key == Key::position || key == Key::direct_to_one || key == Key::physical_channel;
}

void complain_of_losses(const Delivery& delivery, const Description& description) {
  constexpr double loudest = 17.8;
  const auto& [key, value] = description;
  if (key == Key::orientation) delivery.complain(Trouble::not_carried, "it was ignored");
  if (key == Key::type && !equal_ignoring_case(std::get<std::string>(value), "point"))
    delivery.complain(Trouble::not_carried, "the source was taken as a point");
  const auto* level = std::get_if<spatdif::Level>(&value);
  if (level != nullptr && level->amplitude() > loudest)
    delivery.complain(Trouble::clamped, "a gain above +25 dB was lowered to that");
}

constexpr std::string_view opens_no_file =
    "the audio is the live input, and no message opens a file";

}  // namespace

bool SpatdifVocabulary::take(Delivery delivery) {
  const Message& message = delivery.message;
  if (!lowered(message.address).starts_with("/spatdif/")) return false;
  spatdif::Statement statement{.value = text_of(message.arguments)};
  spatdif::OscAddresses().read(message.address, statement);
  if (statement.subject == Subject::resource) {
    delivery.complain(Trouble::names_file, opens_no_file);
    return true;
  }
  if (statement.subject == Subject::sink) {
    delivery.complain(Trouble::not_carried,
                      "a stream is for any loudspeakers, so sinks are ignored");
    return true;
  }
  if (!message.time && !statement.is_meta && scene_time_ > delivery.now)
    delivery.due = {scene_time_};
  const std::string place = "it was ignored";
  const spatdif::Arguments arguments(statement, place, frame_rate_);
  try {
    if (statement.subject == Subject::scene) return take_for_scene(delivery, statement, arguments);
    const std::optional<Key> key = spatdif::key_called(statement.descriptor);
    if (!key) return false;
    take_for_sources(delivery, statement.name,
                     {*key, spatdif::value_for(*key, statement, arguments)});
  } catch (const FileError& error) {
    constexpr std::size_t work_of_a_throw = 64;
    if (delivery.can_afford(work_of_a_throw)) delivery.complain(Trouble::bad_value, error.what());
  }
  return true;
}

bool SpatdifVocabulary::take_for_scene(const Delivery& delivery,
                                       const spatdif::Statement& statement,
                                       const spatdif::Arguments& arguments) {
  const std::string& descriptor = statement.descriptor;
  if (descriptor == "time") {
    scene_time_ = to_samples(arguments.seconds(), sample_rate_);
    if (scene_time_ > delivery.now + std::uint64_t{60} * sample_rate_) {
      delivery.complain(
          Trouble::far_ahead,
          "this is over a minute ahead of the audio, and later statements wait for it");
    }
  } else if (descriptor.starts_with("extensions")) {
    const bool has_cues =
        lowered(descriptor + statement.value).find("distance-cues") != std::string::npos;
    if (has_cues && delivery.can_afford(delivery.strips.size())) {
      for (Strip& strip : delivery.strips) strip.use_distance_cues();
    }
  } else if (const std::optional<Key> key = spatdif::key_called(descriptor);
             key && *key >= Key::interpolation) {
    const Description description{*key, spatdif::value_for(*key, statement, arguments)};
    if (delivery.can_afford(delivery.strips.size())) {
      for (Strip& strip : delivery.strips) strip.apply_by_default(description);
    }
  } else if (descriptor != "version" && descriptor != "ordering" &&
             !descriptor.starts_with("info")) {
    return false;
  }
  return true;
}

std::vector<std::size_t> SpatdifVocabulary::sources_called(const Delivery& delivery,
                                                           const std::string& name) const {
  std::vector<std::size_t> found = delivery.numbered(name);
  const Pattern pattern(name);
  if (!pattern.is_wild() && !found.empty()) return found;
  const auto answers_to = [&](const std::string& own) {
    return !own.empty() &&
           (own == name ||
            (pattern.is_wild() && delivery.can_afford(pattern.cost() * (1 + own.size() / 8)) &&
             pattern.matches(own)));
  };
  for (const auto& [index, alias] : aliases_) {
    if (answers_to(alias)) found.push_back(index);
  }
  for (std::size_t i = 0; i < delivery.strips.size(); ++i) {
    const std::vector<std::string>& groups = delivery.strips[i].group_names;
    if (answers_to(delivery.strips[i].name()) ||
        std::any_of(groups.begin(), groups.end(), answers_to))
      found.push_back(i);
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void SpatdifVocabulary::take_for_sources(const Delivery& delivery, const std::string& name,
                                         const Description& description) {
  constexpr std::size_t longest_alias = 256;
  if (is_about_files(description)) return delivery.complain(Trouble::names_file, opens_no_file);
  if (description.key == Key::media_channel) {
    const std::size_t index = std::get<std::size_t>(description.value) - 1;
    const bool is_number = parse_unsigned(name).has_value();
    if (index >= delivery.strips.size() || name.size() > longest_alias)
      return delivery.complain(Trouble::bad_value, "the input has no such channel");
    if (is_number && parse_unsigned(name) != index + 1)
      return delivery.complain(Trouble::bad_value, "source n is always channel n");
    std::erase_if(aliases_, [&name](const auto& alias) { return alias.second == name; });
    aliases_[index] = name;
    return;
  }
  const std::vector<std::size_t> sources = sources_called(delivery, name);
  // A source usually says that its media is live before it says on which channel.
  if (sources.empty() && description.key != Key::media_type) {
    return delivery.complain(
        Trouble::unknown_object,
        fmt::format("a source is a channel from 1 to {}, or has a name from the scene or from "
                    "media/channel",
                    delivery.strips.size()));
  }
  complain_of_losses(delivery, description);
  // Text has no effect, so none is kept waiting.
  const bool is_text = std::holds_alternative<std::string>(description.value);
  const bool is_wild = Pattern(name).is_wild();
  for (const std::size_t index : sources) {
    Strip& strip = delivery.strips[index];
    if (!moves(description.key) || strip.can_move()) {
      delivery.command(strip, is_text ? Description{Key::present, true} : description);
    } else if (!is_wild) {
      delivery.complain(Trouble::not_movable, cannot_move);
    }
  }
}

}  // namespace mda::osc
