// Keeps the list of the parts that are present as time goes on, so that a frame of a timeline with
// thousands of cues costs no more than the few that sound in it.
#pragma once

#include <memory>
#include <vector>

#include "flow/timeline/take_reader.hpp"

namespace mda {

class PartCursor {
 public:
  /// What the slicer works out once for each frame.
  struct InFrame {
    Interval span;
    SliceDetail detail = SliceDetail::whole;
    std::optional<std::uint16_t> asset;
    std::string_view* written_name = nullptr;
  };

  struct Entry {
    const Part* part = nullptr;
    std::uint64_t begin = 0;              ///< Of a group, that of its first member.
    std::unique_ptr<PartCursor> members;  ///< Null for a fragment.
    InFrame in_frame;
  };

  /// Both must outlive it.
  PartCursor(const std::vector<Part>& parts, const TakeReader& takes);

  /// Time must not go back.
  void move_to(Interval frame);
  /// Those that reach into the frame, in the timeline's order.
  [[nodiscard]] const std::vector<Entry*>& present() const { return present_; }
  /// For a group this is all time, since its members decide.
  [[nodiscard]] Interval span_of(const Entry& entry) const;

 private:
  const TakeReader& takes_;
  std::vector<Entry> entries_;
  std::vector<Entry*> waiting_;  ///< The earliest is last.
  std::vector<Entry*> present_;
};

}  // namespace mda
