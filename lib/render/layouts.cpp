#include "render/layouts.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "model/channels.hpp"
#include "model/text.hpp"
#include "render/hull.hpp"

namespace mda {
namespace {

constexpr float middle_layer_edge = 10;
constexpr float outer_layer_edge = 70;

Loudspeaker at_nominal_position(const Channel& channel) {
  return {std::string(channel.name), std::string(channel.uri), channel.azimuth, channel.elevation,
          channel.is_lfe()};
}

/// `side` is 1 for the upper layer and -1 for the lower.
void add_virtual_layer(std::vector<Loudspeaker>& all, std::size_t given, float side) {
  float reach = 0;
  float elevation_sum = 0;
  int count = 0;
  for (std::size_t i = 0; i < given; ++i) {
    const float height = side * all[i].elevation.value;
    if (all[i].is_lfe || height <= middle_layer_edge || height > outer_layer_edge) continue;
    reach = std::max(reach, std::abs(std::remainder(all[i].azimuth.value, 360.0F)) + 40);
    elevation_sum += all[i].elevation.value;
    ++count;
  }
  const Degrees elevation{count != 0 ? elevation_sum / static_cast<float>(count) : 30 * side};
  for (std::size_t i = 0; i < given; ++i) {
    if (all[i].is_lfe || std::abs(all[i].elevation.value) > middle_layer_edge ||
        std::abs(std::remainder(all[i].azimuth.value, 360.0F)) < reach) {
      continue;
    }
    all.push_back({.name = all[i].name + (side > 0 ? " above" : " below"),
                   .azimuth = all[i].azimuth,
                   .elevation = elevation,
                   .feeds = {{i, 1}}});
  }
}

void add_pole(std::vector<Loudspeaker>& all, float side) {
  const std::size_t pole = all.size();
  all.push_back({.name = side > 0 ? "zenith" : "nadir", .elevation = {90 * side}});
  std::set<std::size_t> neighbours;
  for (const Triplet& patch : computed_patches(all)) {
    if (patch[2] == pole) neighbours.insert({patch[0], patch[1]});
  }
  const float share =
      1 / std::sqrt(static_cast<float>(std::max<std::size_t>(neighbours.size(), 1)));
  for (const std::size_t neighbour : neighbours) all[pole].feeds.push_back({neighbour, share});
  if (neighbours.empty()) all.pop_back();
}

/// Mono and stereo pan on 5.0, and fold down what they lack.
void add_folded_five(Layout& layout) {
  const bool is_mono = layout.loudspeakers.size() == 1;
  for (const std::string_view name : {"L", "R", "C", "Ls", "Rs"}) {
    if (is_mono ? name == "C" : name == "L" || name == "R") continue;
    Loudspeaker folded = at_nominal_position(*channel_called(name));
    if (is_mono) {
      folded.feeds = {{0, 1}};
    } else if (name == "C") {
      folded.feeds = {{0, std::sqrt(3.0F) / 3}, {1, std::sqrt(3.0F) / 3}};
    } else {
      folded.feeds = {{name == "Ls" ? 0U : 1U, std::sqrt(0.5F)}};
    }
    layout.loudspeakers.push_back(folded);
  }
}

constexpr std::size_t max_ambix_order = 7;

std::optional<Layout> ambix_layout(std::string_view name) {
  for (std::size_t order = 1; order <= max_ambix_order; ++order) {
    // Decorrelating the components would scatter a source, so diffuse objects stay coherent.
    Layout layout{.name = "ambix" + std::to_string(order),
                  .decorrelation = false,
                  .kind = Layout::Kind::ambisonics};
    if (!equal_ignoring_case(name, layout.name)) continue;
    for (std::size_t acn = 0; acn < (order + 1) * (order + 1); ++acn)
      layout.loudspeakers.push_back({.name = "ACN" + std::to_string(acn), .channel = acn});
    return layout;
  }
  return std::nullopt;
}

void require(bool holds, const std::string& cause) {
  if (!holds) throw std::invalid_argument(cause);
}

void check_layout(const Layout& layout, const Limits& limits) {
  const std::vector<Loudspeaker>& all = layout.loudspeakers;
  require(
      std::max(all.size(), channel_count(layout)) <= limits.loudspeakers,
      "the layout is over the limit of " + std::to_string(limits.loudspeakers) + " loudspeakers");
  require(std::any_of(all.begin(), all.end(),
                      [](const Loudspeaker& l) { return l.channel.has_value(); }),
          "the layout has no physical loudspeaker");
  for (const Loudspeaker& loudspeaker : all) {
    const std::string name = "loudspeaker \"" + printable(loudspeaker.name) + "\"";
    require(
        std::abs(loudspeaker.azimuth.value) <= 360 && std::abs(loudspeaker.elevation.value) <= 90,
        name + " has an angle out of range");
    require(std::isfinite(loudspeaker.gain), name + " has a gain that is not a number");
    require(loudspeaker.channel.value_or(0) < limits.loudspeakers,
            name + " has a channel over the limit");
    require(layout.kind != Layout::Kind::binaural || !loudspeaker.channel ||
                (!loudspeaker.head_responses.empty() &&
                 loudspeaker.head_responses.size() == all[0].head_responses.size()),
            name + " lacks a head response");
    for (const Loudspeaker::Feed& feed : loudspeaker.feeds) {
      require(feed.loudspeaker < all.size() && std::isfinite(feed.gain),
              name + " has an invalid feed");
    }
  }
  const auto physical =
      std::count_if(all.begin(), all.end(), [](const Loudspeaker& l) { return l.channel; });
  require(layout.kind != Layout::Kind::ambisonics || physical <= 256,
          "Ambisonics is limited to order 15");
  for (const Triplet& patch : layout.patches) {
    require(*std::max_element(patch.begin(), patch.end()) < all.size(),
            "a patch names no loudspeaker");
  }
}

}  // namespace

void add_virtual_loudspeakers(Layout& layout) {
  std::vector<Loudspeaker>& all = layout.loudspeakers;
  const std::size_t given = all.size();
  for (const float side : {1.0F, -1.0F}) add_virtual_layer(all, given, side);
  for (const float side : {1.0F, -1.0F}) {
    const bool is_covered = std::any_of(all.begin(), all.end(), [side](const Loudspeaker& other) {
      return side * other.elevation.value > outer_layer_edge ||
             (side > 0 && other.name == "UH+180");
    });
    if (!is_covered) add_pole(all, side);
  }
}

Layout completed(Layout layout, const Limits& limits) {
  check_layout(layout, limits);
  if (layout.kind == Layout::Kind::ambisonics) return layout;
  if (layout.patches.empty()) layout.patches = computed_patches(layout.loudspeakers);
  if (layout.patches.empty()) {
    add_virtual_loudspeakers(layout);
    layout.patches = computed_patches(layout.loudspeakers);
  }
  return layout;
}

std::size_t channel_count(const Layout& layout) {
  std::size_t count = layout.min_channels;
  for (const Loudspeaker& loudspeaker : layout.loudspeakers) {
    if (loudspeaker.channel) count = std::max(count, *loudspeaker.channel + 1);
  }
  return count;
}

std::optional<Layout> built_in_layout(std::string_view name) {
  const StandardLayout* standard = layout_called(name);
  if (standard == nullptr) return ambix_layout(name);
  Layout layout{std::string(standard->name), std::string(standard->soundfields[0])};
  for (const Channel* channel : standard->channels()) {
    layout.loudspeakers.push_back(at_nominal_position(*channel));
    layout.loudspeakers.back().channel = layout.loudspeakers.size() - 1;
  }
  if (layout.loudspeakers.size() <= 2) add_folded_five(layout);
  add_virtual_loudspeakers(layout);
  return layout;
}

std::vector<std::string> built_in_layout_names() {
  std::vector<std::string> names;
  for (const StandardLayout& layout : standard_layouts()) names.emplace_back(layout.name);
  for (std::size_t order = 1; order <= max_ambix_order; ++order)
    names.push_back("ambix" + std::to_string(order));
  return names;
}

}  // namespace mda
