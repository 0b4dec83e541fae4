// An ObjectDefinition as one fragment in each slice, whose id is its MetaID.
#pragma once

#include <deque>

#include "formats/iab/import/audio_elements.hpp"
#include "formats/iab/import/pan_room.hpp"

namespace mda::iab {

class ObjectImporter {
 public:
  ObjectImporter(FrameUnderWay& frame, AudioElements& audio, std::deque<PanRoom> rooms)
      : frame_(frame), audio_(audio), pan_rooms_(std::move(rooms)) {}

  void start();
  /// The first pass, before the slices are cut. A child replaces its parent where it plays.
  void gather(const ObjectDefinition& object, Rooms within = {});
  /// Adds all that were gathered to the slices.
  void emit();

  /// Some object's gains could be stored only for the rooms that were given.
  bool has_depended_on_room = false;

 private:
  struct Gathered {
    const ObjectDefinition* object;
    Rooms rooms;
    BySubBlock<syntax::Pan> pans;
    BySubBlock<Course> courses{};
  };

  void find_courses(Gathered& gathered);
  void emit(const Gathered& gathered);
  void check(const syntax::Pan& pan, std::uint64_t bit_position);
  void place(const syntax::Pan& pan, const Placing& placing, Entity& entity);
  /// True if it is in mid-jump.
  bool add_exceptions(const Course& course, Entity& entity);
  void keep_originals(const syntax::Pan& pan, bool is_passing, Rooms rooms, Entity& entity);

  FrameUnderWay& frame_;
  AudioElements& audio_;
  std::deque<PanRoom> pan_rooms_;
  std::vector<Gathered> gathered_;
  /// By MetaID, at the ends of the frame before and of this one.
  IdTable<Course> last_courses_{Limits{}.entities_per_slice};
  IdTable<Course> next_courses_{Limits{}.entities_per_slice};
};

}  // namespace mda::iab
