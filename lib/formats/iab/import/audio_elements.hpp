// A frame's PCM and DLC elements as assets. Only those that something plays are decoded.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "flow/frames.hpp"
#include "formats/iab/import/frame_under_way.hpp"

namespace mda::iab {

class AudioElements {
 public:
  struct Found {
    std::uint16_t asset = 0;
    bool is_silent = false;
  };

  /// The samples will lie in `memory`. Throws Damage if the elements do not suit the frame.
  void start(const syntax::IAFrame& frame, const Timing& timing, std::uint16_t frame_size,
             Audio audio, std::vector<std::int32_t>& memory);
  /// Id 0 is silence. Throws Damage if there is no such element, or it cannot be decoded.
  [[nodiscard]] Found find(std::uint32_t id, std::uint64_t bit_position);
  [[nodiscard]] std::span<const Asset> assets() const { return assets_; }

 private:
  struct Element {
    const syntax::AudioDataPCM* pcm = nullptr;
    const syntax::AudioDataDLC* dlc = nullptr;
    std::optional<Found> found;
  };

  void add(std::uint32_t id, const Element& element, std::uint64_t bit_position);
  [[nodiscard]] Found decode(const Element& element);

  static constexpr std::size_t most_elements = 1024;

  IdTable<Element> elements_{most_elements + 1};
  std::vector<Asset> assets_;
  std::span<std::int32_t> free_memory_;
  Timing timing_;
  std::uint16_t frame_size_ = 0;
  std::size_t sample_bytes_ = 3;
  Audio audio_ = Audio::wanted;
};

}  // namespace mda::iab
