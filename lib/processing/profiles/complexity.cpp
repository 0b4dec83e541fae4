#include "processing/profiles/complexity.hpp"

#include <vector>

#include "model/complexity.hpp"
#include "model/edit.hpp"

namespace mda {
namespace {

class ComplexitySurvey : public FrameConsumer {
 public:
  void start_program(std::size_t /*index*/, const Frame& /*first*/) override {
    programs.emplace_back();
  }
  void frame(const Frame& frame) override {
    for (const Slice& slice : frame.slices) programs.back().add(slice);
  }

  std::vector<MeasuredComplexity> programs;
};

class ComplexityDeclarer : public FrameFilter {
 public:
  ComplexityDeclarer(FrameConsumer& consumer, const std::vector<MeasuredComplexity>& programs)
      : FrameFilter(consumer), programs_(programs) {}

  void start_program(std::size_t index, const Frame& /*first*/) override {
    measured_ = index < programs_.size() ? &programs_[index] : nullptr;
  }

  void frame(const Frame& given) override {
    const auto* declared = find_extension<ProgramExtension>(given.extensions);
    const bool is_broadcast =
        declared != nullptr || (measured_ != nullptr && measured_->is_broadcast);
    if (!is_broadcast) return next.frame(given);

    ProgramExtension extension = declared != nullptr ? *declared : ProgramExtension{};
    if (measured_ != nullptr) {
      extension.complexity = measured_->declaration();
    } else if (extension.complexity) {
      extension.complexity->min_fragment_length.reset();  // A pipe's last slice is not known yet.
    }
    arena_.reset();
    Frame frame = given;
    frame.extensions = with_extension(given.extensions, extension, arena_);
    next.frame(frame);
  }

 private:
  const std::vector<MeasuredComplexity>& programs_;
  const MeasuredComplexity* measured_ = nullptr;
  Arena arena_;
};

}  // namespace

SourcePointer with_declared_complexity(SourcePointer source, Log& log) {
  ComplexitySurvey survey;
  Log unheard = log.progress_only();
  if (source->can_play_twice())
    source->play(survey, {.log = unheard, .audio = Audio::unwanted, .is_outline = true});
  return filtered(std::move(source), Start::only_at_beginning,
                  [programs = std::move(survey.programs)](FrameConsumer& next, const Pass&) {
                    return std::make_unique<ComplexityDeclarer>(next, programs);
                  });
}

}  // namespace mda
