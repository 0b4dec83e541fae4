#include "live/trial.hpp"

#include <algorithm>
#include <array>

#include "codec/from_model.hpp"
#include "codec/wire.hpp"
#include "mda/ssl/writer.hpp"
#include "model/copy.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

/// An offset, and whatever a ramp adds to a fragment: a gain, a position and an extent.
constexpr std::size_t added_fragment_bytes = 16;

struct NoAudio : ssl::ByteProducer {
  void produce(std::byte* /*out*/, unsigned /*bit*/) noexcept override {}
};

}  // namespace

Trial::Trial(const LiveSettings& settings, Reporter& reporter)
    : settings_(settings),
      reporter_(reporter),
      arena_(settings.limits.metadata_bytes, settings.limits.preallocate),
      buffer_(std::min(settings.limits.frame_bytes, settings.limits.metadata_bytes) +
                  ssl::BitWriter::slack,
              settings.limits.preallocate),
      validator_(settings.limits, settings.profile, reporter, arena_),
      silent_assets_(settings.channels) {
  for (std::uint16_t i = 0; i < settings.channels; ++i) silent_assets_[i].id = i;
}

std::optional<Cost> Trial::of_header(List<Extension> extensions) noexcept {
  return of_frame({}, extensions);
}

std::optional<Cost> Trial::of_entity(const Entity& entity) noexcept {
  if (!empty_frame_) empty_frame_ = of_frame({}, {});
  const std::optional<Cost> frame = of_frame({&entity, 1}, {});
  if (!frame || !empty_frame_) return std::nullopt;
  Cost cost{frame->bytes - empty_frame_->bytes, frame->memory - empty_frame_->memory};
  // Each slice has a copy of the model too, in the encoder and in a decoder with the same limits.
  for_each_entity({&entity, 1}, [&cost](const Entity& each) {
    cost.bytes += source_of(each) != nullptr ? added_fragment_bytes : 0;
    cost.memory += sizeof(Entity) + each.extensions.size() * sizeof(Extension);
  });
  return cost;
}

std::optional<Cost> Trial::of_member(const Entity& member) noexcept {
  if (!std::holds_alternative<HoaChannel>(member.body)) return of_entity(member);
  const float matrix = 1;
  return of_entity({member.id + 1, HoaObject{0, {&matrix, 1}, {&member, 1}}});
}

std::size_t Trial::size_of_copy(const Entity& entity) noexcept {
  arena_.reset();
  static_cast<void>(deep_copy(entity, arena_));
  return arena_.exhausted() ? 2 * settings_.limits.metadata_bytes : arena_.used();
}

std::size_t Trial::size_of_copy(List<Extension> extensions) noexcept {
  return size_of_copy(Entity{.extensions = extensions});
}

std::optional<Cost> Trial::of_frame(List<Entity> entities, List<Extension> extensions) {
  arena_.reset();
  reporter_.begin_frame(std::nullopt, 0);
  // In a short slice of a long frame, any Source::offset that the caller left in is harmless.
  const std::array<Slice, 2> slices = {Slice{1, entities}, Slice{UINT16_MAX - 1}};
  Frame frame{.program_uri = settings_.program_uri,
              .sample_rate = settings_.sample_rate,
              .duration = UINT16_MAX,
              .extensions = with_program_extension(extensions, arena_),
              .slices = slices};
  if (!entities.empty()) frame.assets = silent_assets_;
  if (!arena_.exhausted()) validator_.check(frame);
  validator_.end_program();
  if (reporter_.is_spoiled()) return std::nullopt;

  frame.assets = {};
  const WritableFrame writable = from_model(frame, arena_, reporter_);
  if (arena_.exhausted())
    reporter_.spoil(rule::metadata_bytes, {{}, settings_.limits.metadata_bytes});
  if (reporter_.is_spoiled()) return std::nullopt;

  NoAudio no_audio;
  const wire::Written written = wire::write(writable.frame, buffer_, no_audio);
  if (written.failure.fault == ssl::Fault::none)
    return Cost{written.bytes.size(), arena_.used() + written.bytes.size()};
  if (written.failure.fault != ssl::Fault::no_memory) {
    reporter_.spoil(rule::out_of_range, {written.failure.field});
  } else if (settings_.limits.frame_bytes < settings_.limits.metadata_bytes) {
    reporter_.spoil(rule::frame_bytes, {{}, settings_.limits.frame_bytes});
  } else {
    reporter_.spoil(rule::metadata_bytes, {{}, settings_.limits.metadata_bytes});
  }
  return std::nullopt;
}

}  // namespace mda
