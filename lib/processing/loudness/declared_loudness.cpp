#include "processing/loudness/declared_loudness.hpp"

#include <unordered_map>

#include "model/complexity.hpp"
#include "model/edit.hpp"
#include "model/locks.hpp"
#include "processing/loudness/loudness_survey.hpp"
#include "processing/loudness/loudness_words.hpp"

namespace mda {
namespace {

class LoudnessDeclarer : public FrameFilter {
 public:
  LoudnessDeclarer(FrameConsumer& consumer, const std::deque<ProgramLoudness>& programs,
                   std::string name, Log& log)
      : FrameFilter(consumer), programs_(programs), name_(std::move(name)), log_(log) {}

  void start_program(std::size_t index, const Frame& /*first*/) override {
    measured_ = &programs_.at(index);
    own_loudness_.clear();
    for (const auto& [id, loudness] : measured_->entities)
      own_loudness_.emplace(id, EntityExtension{loudness});
  }

  void frame(const Frame& given) override {
    arena_.reset();
    const auto* declared = find_extension<ProgramExtension>(given.extensions);
    ProgramExtension extension = declared != nullptr ? *declared : ProgramExtension{};
    extension.loudness = measured_->profiles;
    const std::span<Slice> slices = arena_.copy_array(given.slices);
    for (Slice& slice : slices) slice.entities = with_own_loudness(slice.entities);
    Frame frame = given;
    frame.extensions = with_extension(given.extensions, extension, arena_);
    frame.slices = slices;
    next.frame(frame);
  }

 private:
  List<Entity> with_own_loudness(List<Entity> given) {
    bool has_external_audio = false;
    bool has_locked_audio = false;
    for_each_entity(given, [&](const Entity& entity) {
      has_locked_audio = has_locked_audio || has_lock(entity);
      const Source* source = source_of(entity);
      has_external_audio = has_external_audio || (source != nullptr && source->external_uri);
    });
    if (has_external_audio)
      log_.warn(name_ + ": the measured loudness leaves out the audio that is outside the stream");
    if (has_locked_audio) log_.note(name_ + ": the measured loudness leaves out what is locked");

    const std::span<Entity> entities = arena_.copy_array(given);
    for (Entity& entity : entities) {
      const auto own = own_loudness_.find(entity.id);
      if (own == own_loudness_.end()) continue;
      if (entity.extensions.empty()) {
        entity.extensions = {&own->second, 1};
      } else {
        entity.extensions =
            with_extension(entity.extensions, std::get<EntityExtension>(own->second), arena_);
      }
    }
    return entities;
  }

  const std::deque<ProgramLoudness>& programs_;
  const ProgramLoudness* measured_ = nullptr;
  std::unordered_map<std::uint32_t, Extension> own_loudness_;
  std::string name_;
  Log& log_;
  Arena arena_;
};

class LoudnessDoubter : public FrameFilter {
 public:
  LoudnessDoubter(FrameConsumer& consumer, std::string name, Log& log)
      : FrameFilter(consumer), name_(std::move(name)), log_(log) {}

  void start_program(std::size_t /*index*/, const Frame& first) override {
    const auto* declared = find_extension<ProgramExtension>(first.extensions);
    if (declared == nullptr || declared->loudness.empty()) return;
    log_.warn(name_ +
              ": the declared loudness is still that of the whole programme; --loudness measures "
              "this part");
  }

 private:
  std::string name_;
  Log& log_;
};

}  // namespace

SourcePointer with_measured_loudness(SourcePointer source, const std::vector<std::string>& layouts,
                                     const std::string& name, Log& log, unsigned threads) {
  const auto survey =
      std::make_shared<LoudnessSurvey>([layouts](const Frame&) { return layouts; },
                                       LoudnessSurvey::Entities::measured, name, log, threads);
  Log unheard = log.progress_only();
  survey->play(*source, unheard);
  const std::deque<ProgramLoudness>& programs = survey->finish();
  for (std::size_t i = 0; i < programs.size(); ++i) {
    for (const LoudnessProfile& profile : programs[i].profiles) {
      log.note(fmt::format("{}: on {}: {}", program_place(name, i, programs.size()),
                           layout_in_words(profile.configuration.value_or("that layout")),
                           profile.integrated ? loudness_in_words(profile)
                                              : "silent, or under 0.4 s, so it has no loudness"));
    }
  }
  return filtered(std::move(source), Start::only_at_beginning,
                  [survey, name](FrameConsumer& next, const Pass& pass) {
                    return std::make_unique<LoudnessDeclarer>(next, survey->finish(), name,
                                                              pass.log);
                  });
}

SourcePointer with_loudness_doubted(SourcePointer source, const std::string& name) {
  return filtered(std::move(source), Start::anywhere,
                  [name](FrameConsumer& next, const Pass& pass) {
                    return std::make_unique<LoudnessDoubter>(next, name, pass.log);
                  });
}

}  // namespace mda
