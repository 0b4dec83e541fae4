// The standard loudspeaker channels and layouts, with every name that each goes by.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "mda/model.hpp"

namespace mda {

struct Channel {
  std::string_view name;  ///< As in ITU-R BS.2051, where + is to the left.
  Degrees azimuth;        ///< As in MDA: positive to the right.
  Degrees elevation;
  std::string_view short_name;  ///< What engineers call it; may be empty.
  std::string_view uri;  ///< The name that we write: SMPTE's if there is one, else the ITU's.
  /// DTS's names. Their heights are less exact than the ITU's, so two channels can share one.
  std::array<std::string_view, 2> dts_uris{};

  [[nodiscard]] bool is_lfe() const { return name.starts_with("LFE"); }
  /// By its SMPTE or its ITU URI.
  [[nodiscard]] bool is_named_by(std::string_view other) const noexcept;
  /// By any of its URIs.
  [[nodiscard]] bool answers_to(std::string_view other) const noexcept;
};

inline constexpr std::string_view itu_speaker_prefix = "urn:itu:bs:2051:0:speaker:";

[[nodiscard]] std::span<const Channel> all_channels() noexcept;
/// By BS.2051 name or short name, in any case. Null if there is none.
[[nodiscard]] const Channel* channel_called(std::string_view name) noexcept;
/// The first channel that answers to the URI, or null.
[[nodiscard]] const Channel* channel_with_uri(std::string_view uri) noexcept;

/// The one channel that the object is routed to wherever it exists, as in a bed; or null.
[[nodiscard]] const Label* routed_label(const Object& object) noexcept;
/// The same, if it is a standard channel.
[[nodiscard]] const Channel* routed_channel(const Object& object) noexcept;
[[nodiscard]] bool is_lfe_uri(std::string_view uri) noexcept;

struct ChannelList {
  std::array<const Channel*, 24> items{};
  std::size_t count = 0;

  [[nodiscard]] const Channel* const* begin() const { return items.data(); }
  [[nodiscard]] const Channel* const* end() const { return items.data() + count; }
  [[nodiscard]] std::size_t size() const { return count; }
  const Channel& operator[](std::size_t index) const { return *items[index]; }
};

struct StandardLayout {
  std::string_view name;
  std::string_view channel_names;               ///< In output order, with blanks between.
  std::array<std::string_view, 2> soundfields;  ///< The first is the one that we write.
  std::uint32_t wav_mask = 0;                   ///< 0 unless the channels are in WAV order.

  [[nodiscard]] ChannelList channels() const noexcept;
  [[nodiscard]] bool answers_to(std::string_view soundfield) const noexcept;
};

[[nodiscard]] std::span<const StandardLayout> standard_layouts() noexcept;
/// In any case. Null if there is none.
[[nodiscard]] const StandardLayout* layout_called(std::string_view name) noexcept;
[[nodiscard]] const StandardLayout* layout_with_soundfield(std::string_view uri) noexcept;

[[nodiscard]] inline std::string_view short_name_of(const Channel& channel) {
  return channel.short_name.empty() ? channel.name : channel.short_name;
}

}  // namespace mda
