#include "formats/mda/verifier.hpp"

#include <algorithm>
#include <cmath>

#include "flow/timeline/path.hpp"

namespace mda {
namespace {

/// Each within half a wire code.
bool is_as_near_as_can_be(const Motion& a, const Motion& b) {
  constexpr float faintest = -102.75F;
  return std::abs(std::remainder(a.azimuth - b.azimuth, 360)) <= 0.0441 &&
         std::abs(a.elevation - b.elevation) <= 0.0441F &&
         std::abs(a.radius - b.radius) <= 0.00025F &&
         std::abs(a.aperture - b.aperture) <= 0.3531F &&
         std::abs(a.divergence - b.divergence) <= 0.3531F &&
         std::abs(std::max(a.gain, faintest) - std::max(b.gain, faintest)) <= 0.1251F;
}

}  // namespace

void Verifier::require(bool holds, const std::string& what) const {
  if (!holds)
    refuse(fmt::format("frame {}", frames_),
           "verification failed: what was written differs in " + what);
}

void Verifier::check(const Frame& meant, Bytes written) {
  decoder_.push(written);
  Decoder::Step step = decoder_.next();
  if (step == Decoder::Step::gap) step = decoder_.next();
  if (step == Decoder::Step::need_input) {  // Its last bytes look like the start of another frame.
    decoder_.finish();
    step = decoder_.next();
  }
  require(step == Decoder::Step::frame, "being unreadable");
  const Frame& got = decoder_.frame();
  require(got.program_uri == meant.program_uri && got.sample_rate == meant.sample_rate &&
              got.offset == meant.offset && got.extensions.size() == meant.extensions.size() &&
              got.assets.size() == meant.assets.size() && got.slices.size() == meant.slices.size(),
          "the frame's header");
  for (std::size_t i = 0; i < meant.assets.size(); ++i) compare(meant.assets[i], got.assets[i]);
  for (std::size_t i = 0; i < meant.slices.size(); ++i) {
    require(meant.slices[i].duration == got.slices[i].duration, "a slice's duration");
    compare(meant.slices[i].entities, got.slices[i].entities);
  }
  if (decoder_.next() != Decoder::Step::need_input) decoder_ = Decoder();
  ++frames_;
}

void Verifier::compare(const Asset& meant, const Asset& got) {
  const std::size_t count = std::max(sample_count(meant), sample_count(got));
  meant_samples_.resize(count);
  got_samples_.resize(count);
  read_samples(meant, 0, meant_samples_);
  read_samples(got, 0, got_samples_);
  const auto difference =
      std::mismatch(meant_samples_.begin(), meant_samples_.end(), got_samples_.begin()).first;
  if (meant.id == got.id && difference == meant_samples_.end()) return;
  require(false, fmt::format("asset {}, sample {}", meant.id, difference - meant_samples_.begin()));
}

void Verifier::compare(List<Entity> meant, List<Entity> got) const {
  require(meant.size() == got.size(), "the number of entities");
  for (std::size_t i = 0; i < meant.size(); ++i) {
    const Entity& a = meant[i];
    const Entity& b = got[i];
    const Source* source = source_of(a);
    const bool is_same = a.id == b.id && a.body.index() == b.body.index() &&
                         name_of(a) == name_of(b) && a.extensions.size() == b.extensions.size() &&
                         is_as_near_as_can_be(motion_of(a), motion_of(b)) &&
                         (source == nullptr || (source->asset == source_of(b)->asset &&
                                                source->offset == source_of(b)->offset));
    if (!is_same) require(false, fmt::format("id {}", a.id));
    compare(members_of(a), members_of(b));
  }
}

}  // namespace mda
