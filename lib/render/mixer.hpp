// 5.3.1: adds up the fragments of a frame. All that it keeps between frames is the gains of the
// last slice, so a long job can be shared out by frames, each primed with the slice before it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "mda/model.hpp"
#include "mda/render.hpp"
#include "model/asset_index.hpp"
#include "model/id_table.hpp"
#include "render/ambisonics.hpp"
#include "render/bus.hpp"
#include "render/listener.hpp"
#include "render/room.hpp"
#include "render/rules.hpp"

namespace mda {

class Mixer {
 public:
  /// The room must outlive the mixer.
  Mixer(const Room& room, const RenderSettings& settings);

  void mix(const Frame& frame, Mix& out) noexcept;
  /// Takes these as the entities of the slice just heard, in a frame with these extensions and this
  /// sample rate. With no entities, nothing was heard.
  void prime(List<Entity> entities, List<Extension> extensions = {},
             std::uint32_t sample_rate = 0) noexcept;

  /// For measuring loudness. An object that is partly dialogue shares its power between the two.
  enum class Part { all, dialog, rest };

  Listener listener;
  Part part = Part::all;

 private:
  /// Where a fragment stands while a switch cross-fades.
  enum class Fade : std::uint8_t { none, entering, leaving };

  /// A fragment that is heard in a slice.
  struct Voice {
    const Asset* asset = nullptr;
    std::uint16_t offset = 0;
    bool is_diffuse = false;
    Fade fade = Fade::none;
    const float* from = nullptr;
  };

  /// What is still to be done to an object's gains once it has been panned.
  struct Level {
    float amplitude = 1;
    bool is_diffuse = false;
  };

  struct SliceGains {
    SliceGains(std::size_t voices, std::size_t stride, bool preallocate);
    IdTable<const float*> by_id;
    ByteBuffer memory;
  };

  void plan_slice(List<Entity> entities, std::uint16_t duration);
  void plan(const Entity& entity, std::uint32_t depth_left);
  void plan_switch(List<Entity> members, std::uint32_t depth_left);
  void plan_group(const Entity& group, std::uint32_t depth_left);
  void plan_object(const Entity& entity, const Object& object);
  void pan_waiting();
  void set_level(std::span<float> gains, Level level) const;
  void plan_hoa(const Entity& entity, const HoaObject& hoa);
  void plan_lfe(const Entity& entity, std::size_t index);
  /// Whether it has a lock of its own, of which the sink is then told.
  [[nodiscard]] bool is_muted(const Entity& entity);
  /// The new voice's gains, all zero; empty if there is no room.
  std::span<float> add_voice(const Entity& entity, const Source& source, bool is_diffuse = false);
  [[nodiscard]] std::span<float> gains_of(std::size_t voice) const;
  void play(const Voice& voice, std::span<const float> to, std::size_t start, Mix& out);
  void play_fine_bits(const Voice& voice, std::span<const float> to, std::size_t start, Mix& out);

  const Room& room_;
  const HeadLoudness* head_ = nullptr;  ///< On headphones, for the sample rate in hand.
  Limits limits_;
  bool smoothing_;
  FindingFilter findings_;
  std::size_t stride_;
  AssetIndex assets_;
  std::vector<Voice> voices_;
  std::array<SliceGains, 2> slices_;
  /// Objects that need only panning and a level wait here, to be panned together.
  std::array<PanRequest, PanRequest::most> waiting_;
  std::array<Level, PanRequest::most> waiting_levels_{};
  std::size_t waiting_count_ = 0;
  std::size_t current_ = 0;
  std::uint16_t duration_ = 0;
  Bus samples_;
  HoaDecoders hoa_;
  float dialog_decibels_ = 0;
  SelectionFade selection_;
  Fade fade_ = Fade::none;  ///< Of what is being planned.
};

}  // namespace mda
