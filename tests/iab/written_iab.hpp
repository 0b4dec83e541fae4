// Reads back the IAB that the toolkit wrote, as whole tracks of audio and of pans.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>

#include "formats/iab/dlc/dlc.hpp"
#include "formats/iab/syntax/timing.hpp"
#include "support/audio.hpp"
#include "support/files.hpp"

namespace mda::test {

inline constexpr double step_of_24_bits = 0x1p-23;
using PlaceCodes = std::array<int, 3>;

struct WrittenObject {
  Signal audio;
  std::vector<iab::syntax::Pan> pans;  ///< For each sub-block, with absent ones filled in.
  std::size_t pans_present = 0;
  std::string name;

  PlaceCodes place(std::size_t sub_block) const {
    return {pans.at(sub_block).x, pans.at(sub_block).y, pans.at(sub_block).z};
  }
};

/// Reads a stream, and holds each frame to the rules that all of them must keep.
struct WrittenIab {
  explicit WrittenIab(const std::string& path) : bytes(read_bytes(path)) {
    for (Bytes rest = bytes; !rest.empty(); ++frames) {
      iab::syntax::BitstreamFrame frame;
      REQUIRE((iab::read_frame(rest, *arena, frame).fault == ssl::Fault::none));
      rest = rest.subspan(10 + frame.segment.length);
      largest_frame = std::max<std::size_t>(largest_frame, frame.segment.length);
      add_frame(frame.segment.frame);
    }
  }

  void add_frame(const iab::syntax::IAFrame& frame) {
    timing = iab::timing_of(frame).value();
    std::map<std::uint32_t, Signal> audio;
    std::uint32_t next_object = 1;
    for (const iab::FrameChild& child : frame.children) {
      if (child.pcm != nullptr) audio[child.pcm->audio_id] = decoded(*child.pcm);
      if (child.dlc != nullptr) audio[child.dlc->audio_id] = decoded(*child.dlc);
      has_dlc = has_dlc || child.dlc != nullptr;
      if (child.bed != nullptr) {
        for (const iab::syntax::BedChannel& channel : child.bed->channels) {
          REQUIRE(channel.gain.prefix == 0);
          REQUIRE(bed[channel.channel_id].size() == frames * timing.frame_size());
          append(bed[channel.channel_id], audio.at(channel.audio_id));
        }
      }
      if (child.object != nullptr) {
        REQUIRE(child.object->meta_id == next_object++);
        add_object(*child.object, audio.at(child.object->audio_id));
      }
    }
    REQUIRE(frame.max_rendered == audio.size());
  }

  void add_object(const iab::ObjectDefinition& definition, const Signal& audio) {
    objects.resize(std::max<std::size_t>(objects.size(), definition.meta_id));
    WrittenObject& object = objects[definition.meta_id - 1];
    append(object.audio, audio);
    object.pans.push_back(definition.first);
    ++object.pans_present;
    for (const auto& pan : definition.later) {
      object.pans.push_back(pan.value_or(object.pans.back()));
      object.pans_present += pan ? 1 : 0;
    }
    object.name.assign(definition.description.text.begin(), definition.description.text.end());
    if (!object.name.empty()) object.name.pop_back();
  }

  static void append(Signal& to, const Signal& more) {
    to.insert(to.end(), more.begin(), more.end());
  }

  static Signal decoded(const iab::syntax::AudioDataPCM& pcm) {
    Signal samples;
    for (std::size_t i = 0; i < pcm.samples.size(); i += 3) {
      const int value = pcm.samples[i] | pcm.samples[i + 1] << 8 | pcm.samples[i + 2] << 16;
      samples.push_back((value < 0x800000 ? value : value - 0x1000000) * step_of_24_bits);
    }
    return samples;
  }

  Signal decoded(const iab::syntax::AudioDataDLC& dlc) const {
    std::vector<std::int32_t> words(timing.frame_size());
    const unsigned blocks = timing.rate.dlc_blocks;
    const iab::DlcShape shape{blocks, 48000 / timing.rate.frames.numerator / blocks,
                              timing.sample_rate == 96000};
    REQUIRE(!iab::decode_dlc(iab::bytes_of(dlc.payload), shape, words));
    Signal samples(words.begin(), words.end());
    for (double& sample : samples) sample *= 0x1p-31;
    return samples;
  }

  std::vector<std::byte> bytes;
  std::unique_ptr<Arena> arena = std::make_unique<Arena>();
  iab::Timing timing;
  std::size_t frames = 0;
  std::size_t largest_frame = 0;
  bool has_dlc = false;
  std::map<std::uint32_t, Signal> bed;  ///< By channel id.
  std::vector<WrittenObject> objects;
};

}  // namespace mda::test
