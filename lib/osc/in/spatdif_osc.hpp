// SpatDIF 0.3 as it is streamed. The statements are those of a file, less those that name audio.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "osc/in/vocabulary.hpp"

namespace mda::osc {

class SpatdifVocabulary {
 public:
  /// `frame_rate` is for timecode.
  SpatdifVocabulary(std::uint32_t sample_rate, FrameRate frame_rate)
      : sample_rate_(sample_rate), frame_rate_(frame_rate) {}

  /// False if the address is none of SpatDIF's.
  bool take(Delivery delivery);

 private:
  bool take_for_scene(const Delivery& delivery, const spatdif::Statement& statement,
                      const spatdif::Arguments& arguments);
  void take_for_sources(const Delivery& delivery, const std::string& name,
                        const Description& description);
  [[nodiscard]] std::vector<std::size_t> sources_called(const Delivery& delivery,
                                                        const std::string& name) const;

  std::uint32_t sample_rate_;
  FrameRate frame_rate_;
  std::uint64_t scene_time_ = 0;                ///< In samples, from the latest /spatdif/time.
  std::map<std::size_t, std::string> aliases_;  ///< By strip, from media/channel.
};

}  // namespace mda::osc
