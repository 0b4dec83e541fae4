// What an MXF file's packets say about its IAB track, checked against the frames that are found.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/iab/container/damage.hpp"
#include "formats/iab/container/klv.hpp"
#include "mda/live.hpp"

namespace mda::iab {

class MxfTrack {
 public:
  explicit MxfTrack(Log& log) : log_(log) {}

  /// Takes each packet in turn, and says whether its value is the track's frames. Throws if the
  /// track cannot be read.
  [[nodiscard]] bool take(const Klv& klv, const FilePlace& place, ByteWindow& window);
  /// After damage, the frames need not end where their packet said.
  void forget_essence_end() { essence_end_.reset(); }
  /// Warns if the file has given the track another edit rate than that of this frame.
  void check_rate(FrameRate rate, const FilePlace& frame);
  /// At the end of the file.
  void finish(const FilePlace& end, bool is_known_to_be_cut);

  /// If the index has a frame at exactly this place.
  [[nodiscard]] std::optional<std::uint64_t> number_of_frame_at(std::uint64_t position,
                                                                const InputFile& file);

  [[nodiscard]] bool is_mxf() const { return is_mxf_; }
  [[nodiscard]] bool has_essence_begun() const { return element_number_.has_value(); }
  [[nodiscard]] std::optional<std::uint64_t> duration() const { return duration_; }
  [[nodiscard]] std::string_view description() const;

 private:
  void take_descriptor(const Klv& klv, const FilePlace& place, std::string_view value);
  void take_edit_rate(std::string_view rational);
  void take_essence(const Klv& klv, const FilePlace& place);
  void check_essence_end(const FilePlace& place);

  Log& log_;
  bool is_mxf_ = false;
  bool is_cinema_ = false;
  bool is_imf_ = false;
  bool is_partition_closed_ = false;
  bool has_partition_a_descriptor_ = false;
  bool has_footer_ = false;
  std::uint64_t header_ = 0;
  std::uint64_t footer_offset_ = 0;  ///< 0 if the header does not say.
  std::uint64_t first_frame_ = 0;
  std::optional<std::vector<std::uint64_t>> frame_offsets_;  ///< Once they were needed.
  std::optional<std::uint64_t> duration_;                    ///< In frames.
  std::vector<FrameRate> edit_rates_;                        ///< Those stated ahead of the frames.
  std::optional<std::uint64_t> essence_end_;
  std::optional<std::uint8_t> element_number_;
};

}  // namespace mda::iab
