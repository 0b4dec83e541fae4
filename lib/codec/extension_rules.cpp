#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>

#include "codec/entity_rules.hpp"
#include "codec/rules.hpp"
#include "model/channels.hpp"
#include "model/drc_curves.hpp"
#include "model/text.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

struct LoudnessRule {
  float min;
  float max;
  std::array<std::string_view, 2> units;
  /// A meter reads less than `min` in a quiet passage, so an encoder takes that as `min`.
  bool is_measured = false;
};

constexpr LoudnessRule level_rule{lowest_loudness, 10, {uri::lufs, uri::lkfs}, true};
constexpr LoudnessRule target_rule{-35, -4, {uri::lufs, uri::lkfs}};
constexpr LoudnessRule range_rule{0, 80, {uri::lu, uri::lu}};
constexpr LoudnessRule peak_rule{lowest_loudness, 10, {uri::dbtp, uri::dbtp}, true};

/// Whether the value is in the range once it is rounded to a multiple of `step`.
bool rounds_into(float value, float min, float max, float step) {
  return value > min - step / 2 && value < max + step / 2;
}

bool is_routed_to(const Object& object, const Channel& channel) {
  return std::any_of(object.channel_exceptions.begin(), object.channel_exceptions.end(),
                     [&](const ChannelException& exception) {
                       return exception.gains.size() == 1 &&
                              channel.answers_to(exception.gains[0].channel.uri());
                     });
}

/// Each channel needs a member of its own: an LFE, or an object routed to it alone (7.4.5.2.1).
bool members_match(List<Entity> members, const ChannelList& channels) {
  if (members.size() != channels.size()) return false;
  std::bitset<32> used;
  return std::all_of(channels.begin(), channels.end(), [&](const Channel* channel) {
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (used[i]) continue;
      const auto* object = std::get_if<Object>(&members[i].body);
      used[i] = object != nullptr
                    ? is_routed_to(*object, *channel)
                    : channel->is_lfe() && std::holds_alternative<Lfe>(members[i].body);
      if (used[i]) return true;
    }
    return false;
  });
}

bool is_only_a_lock(const ObjectExtension& extension) {
  return extension.lock && !extension.interactivity && !extension.priority && !extension.snap &&
         !extension.dialog_fraction;
}

class ExtensionChecker {
 public:
  ExtensionChecker(const Entity* host, Reporter& reporter) : host_(host), reporter_(reporter) {}

  void operator()(const UnknownExtension& extension) const {
    if (extension.name.kind != Label::uri_kind)
      return reporter_.lint(rule::name_not_uri, {"fName"});
    check_uri(extension.name.text, "fName", reporter_);
  }

  void operator()(const NameExtension& extension) const {
    if (!is_utf8(extension.name)) reporter_.lint(rule::invalid_utf8, {"name", {}, extension.name});
  }

  void operator()(const ProgramExtension& extension) const {
    require_host(host_ == nullptr, "program-extension");
    loudness(extension.target_loudness, target_rule, "targetLoudness");
    for (const LoudnessProfile& profile : extension.loudness) {
      optional_uri(profile.configuration, "measurementConfiguration");
      loudness(profile.integrated, level_rule, "integratedLoudness");
      loudness(profile.dialog, level_rule, "integratedDialogLoudness");
      loudness(profile.non_dialog, level_rule, "integratedNonDialogLoudness");
      loudness(profile.short_term, level_rule, "shortTermLoudness");
      loudness(profile.momentary, level_rule, "momentaryLoudness");
      loudness(profile.range, range_rule, "loudnessRange");
      loudness(profile.true_peak, peak_rule, "truePeak");
    }
    if (!extension.drc) return;
    for (const DrcProfile& profile : extension.drc->profiles) drc(profile);
  }

  void operator()(const GroupExtension& extension) const {
    optional_uri(extension.kind, "groupKind");
    if (!require_host(is_on<Group>(), "group-extension")) return;
    if (!extension.bed || !extension.bed->configuration) return;
    const std::string_view configuration = *extension.bed->configuration;
    check_uri(configuration, "renderConfiguration", reporter_);
    const StandardLayout* layout = layout_with_soundfield(configuration);
    if (layout != nullptr && !members_match(members_of(*host_), layout->channels())) {
      reporter_.lint(rule::bed_members, {"renderConfiguration", {}, layout->name});
    }
  }

  void operator()(const EntityExtension& extension) const {
    require_host(host_ != nullptr, "entity-extension");
    loudness(extension.loudness, level_rule, "entityLoudness");
  }

  void operator()(const ObjectExtension& extension) const {
    if (extension.lock) optional_uri(extension.lock->locker, "locker");
    if (extension.snap > 1 + 0.5F / 128) reporter_.lint(rule::snap, {"snap", extension.snap});
    if (extension.dialog_fraction > 1 + 0.5F / 127) {
      reporter_.lint(rule::dialog_fraction, {"dialogFraction", extension.dialog_fraction});
    }
    // 7.4.7.1 has a lock hold for an entity's members, and no other extension can carry one.
    if (host_ != nullptr && is_only_a_lock(extension)) return;
    if (!require_host(is_on<Object>(), "object-extension")) return;
    const Object& object = *std::get_if<Object>(&host_->body);
    if (extension.interactivity &&
        !(object.channel_exceptions.empty() && object.position_exceptions.empty())) {
      reporter_.lint(rule::interactive_exception, {"interactivity"});
    }
  }

 private:
  template <class Body>
  [[nodiscard]] bool is_on() const {
    return host_ != nullptr && std::holds_alternative<Body>(host_->body);
  }

  bool require_host(bool is_right, std::string_view name) const {
    if (!is_right) reporter_.lint(rule::misplaced, {"fExtensions", {}, name});
    return is_right;
  }

  void optional_uri(const std::optional<std::string_view>& uri, std::string_view field) const {
    if (uri) check_uri(*uri, field, reporter_);
  }

  bool units(std::string_view given, const LoudnessRule& allowed, std::string_view field) const {
    const bool right = given == allowed.units[0] || given == allowed.units[1];
    if (!right) reporter_.lint(rule::loudness_units, {field, {}, given});
    return right;
  }

  void loudness(const std::optional<Loudness>& loudness, const LoudnessRule& allowed,
                std::string_view field) const {
    if (!loudness || !units(loudness->units, allowed, field)) return;
    if (loudness->values.empty()) return reporter_.lint(rule::loudness_empty, {field});
    const bool is_floored = allowed.is_measured && reporter_.mode() == Reporter::Mode::encoding;
    for (const float value : loudness->values) {
      if (is_floored && value < allowed.min) continue;
      if (!rounds_into(value, allowed.min, allowed.max, 0.1F)) {
        return reporter_.lint(rule::loudness_range, {field, value});
      }
    }
  }

  void drc(const DrcProfile& profile) const {
    check_uri(profile.uri, "profileURI", reporter_);
    if (!profile.curve) {
      // The standard lists no profiles, so a writer may well know of one that we do not.
      const bool is_written = reporter_.mode() == Reporter::Mode::encoding;
      if (!is_written && ready_made_profile_for(profile.uri) == nullptr)
        reporter_.lint(rule::drc_no_curve, {"profileURI", {}, profile.uri});
      return;
    }
    units(profile.curve->units, level_rule, "curve");
    for (const DrcPoint& point : profile.curve->points) {
      for (const Decibels level : {point.in, point.out}) {
        if (!rounds_into(level.value, -61, 0, 1))
          return reporter_.lint(rule::drc_point, {"points", level.value});
      }
    }
    const List<DrcPoint> points = profile.curve->points;
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (std::round(points[i].in.value) <= std::round(points[i - 1].in.value))
        return reporter_.lint(rule::drc_order, {"points", points[i].in.value, profile.uri});
    }
  }

  const Entity* host_;
  Reporter& reporter_;
};

/// Unlike std::visit, it has no way to throw.
template <class... Kinds>
void check_held(const ExtensionChecker& check, const std::variant<Kinds...>& extension) {
  ((std::holds_alternative<Kinds>(extension) ? check(*std::get_if<Kinds>(&extension)) : void()),
   ...);
}

}  // namespace

void check_extensions(List<Extension> extensions, const Entity* host, Reporter& reporter) noexcept {
  std::bitset<std::variant_size_v<Extension>> seen;
  for (const Extension& extension : extensions) {
    if (seen[extension.index()]) reporter.lint(rule::extension_repeated, {"fExtensions"});
    seen[extension.index()] = !std::holds_alternative<UnknownExtension>(extension);
    check_held(ExtensionChecker(host, reporter), extension);
  }
}

}  // namespace mda
