#include "model/copy.hpp"

#include <functional>
#include <type_traits>

namespace mda {
namespace {

/// Repoints every view inside a value at a copy in the arena.
class Adopter {
 public:
  Adopter(Arena& arena, Bytes lasting) : arena_(arena), lasting_(lasting) {}

  template <class... Values>
  void operator()(Values&... values) {
    (adopt(values), ...);
  }

 private:
  void adopt(std::string_view& text) { text = arena_.copy_text(text); }

  template <class T>
  void adopt(std::span<const T>& items) {
    items = arena_.copy_array(items);
  }

  void adopt(PackedAudio& audio) {
    const std::less<> is_before;
    const bool lasts = !is_before(audio.data, lasting_.data()) &&
                       is_before(audio.data, lasting_.data() + lasting_.size());
    if (audio.size == 0 || lasts) return;
    audio.data = arena_.copy_array(Bytes(audio.data, audio.size + (audio.bit != 0 ? 1 : 0))).data();
    if (audio.data == nullptr) audio.size = 0;
  }

  template <class T>
  void adopt(std::optional<T>& value) {
    if (value) adopt(*value);
  }

  template <class T>
  void adopt(List<T>& list) {
    if (list.empty()) return;
    const std::span<T> items = arena_.copy_array(list);
    if constexpr (!std::is_same_v<T, float> && !std::is_same_v<T, DrcPoint>) {
      for (T& item : items) adopt(item);
    }
    list = items;
  }

  template <class... Alternatives>
  void adopt(std::variant<Alternatives...>& value) {
    const auto adopt_if_held = [this](auto* held) {
      if (held != nullptr) this->adopt(*held);
    };
    (adopt_if_held(std::get_if<Alternatives>(&value)), ...);
  }

  void adopt(const Unparsed*& unparsed) {
    if (unparsed == nullptr) return;
    Unparsed* copy = arena_.make(*unparsed);
    if (copy != nullptr) (*this)(copy->surplus, copy->end_surplus, copy->packets);
    unparsed = copy;
  }

  void adopt(Label& v) { adopt(v.text); }
  void adopt(UnknownPacket& v) { (*this)(v.kind, v.payload); }
  void adopt(Loudness& v) { (*this)(v.values, v.units); }
  void adopt(LoudnessProfile& v) {
    (*this)(v.configuration, v.integrated, v.dialog, v.non_dialog, v.short_term, v.momentary,
            v.range, v.true_peak);
  }
  void adopt(DrcCurve& v) { (*this)(v.units, v.points); }
  void adopt(DrcProfile& v) { (*this)(v.uri, v.curve); }
  void adopt(Drc& v) { adopt(v.profiles); }
  void adopt(ProgramExtension& v) { (*this)(v.loudness, v.target_loudness, v.drc, v.surplus); }
  void adopt(BedParameters& v) { adopt(v.configuration); }
  void adopt(GroupExtension& v) { (*this)(v.kind, v.bed, v.other_parameters, v.surplus); }
  void adopt(EntityExtension& v) { (*this)(v.loudness, v.surplus); }
  void adopt(Lock& v) { (*this)(v.locker, v.key_id); }
  void adopt(ObjectExtension& v) { (*this)(v.lock, v.surplus); }
  void adopt(NameExtension& v) { adopt(v.name); }
  void adopt(UnknownExtension& v) { (*this)(v.name, v.payload); }
  void adopt(ChannelGain& v) { adopt(v.channel); }
  void adopt(ChannelException& v) { (*this)(v.target, v.gains); }
  void adopt(PositionException& v) { adopt(v.target); }
  void adopt(Source& v) { adopt(v.external_uri); }
  void adopt(Object& v) {
    (*this)(v.source, v.content_kind, v.channel_exceptions, v.position_exceptions);
  }
  void adopt(Lfe& v) { adopt(v.source); }
  void adopt(Group& v) { adopt(v.members); }
  void adopt(Switch& v) { adopt(v.members); }
  void adopt(HoaChannel& v) { (*this)(v.source, v.normalization); }
  void adopt(HoaObject& v) { (*this)(v.adaptor_matrix, v.members); }
  void adopt(Entity& v) { (*this)(v.body, v.extensions, v.unparsed); }

  void adopt(Slice& v) { (*this)(v.entities, v.unparsed); }
  void adopt(Asset& v) { (*this)(v.samples, v.other_encoding, v.surplus); }
  void adopt(Frame& v) { (*this)(v.program_uri, v.extensions, v.assets, v.slices, v.unparsed); }

  Arena& arena_;
  Bytes lasting_;
};

template <class T>
T adopted(T value, Arena& arena, Bytes lasting = {}) {
  Adopter{arena, lasting}(value);
  return value;
}

}  // namespace

Entity deep_copy(const Entity& entity, Arena& arena) noexcept {
  return adopted(entity, arena);
}

List<Entity> deep_copy(List<Entity> entities, Arena& arena) noexcept {
  return adopted(entities, arena);
}

Frame deep_copy(const Frame& frame, Arena& arena, Bytes lasting) noexcept {
  return adopted(frame, arena, lasting);
}

List<Extension> deep_copy(List<Extension> extensions, Arena& arena) noexcept {
  return adopted(extensions, arena);
}

const Unparsed* deep_copy(const Unparsed* unparsed, Arena& arena) noexcept {
  return adopted(unparsed, arena);
}

}  // namespace mda
