#include "processing/playback/wav_render.hpp"

#include "processing/ear/ear_engine.hpp"
#include "processing/ear/master_playback.hpp"
#include "processing/playback/playback_loudness.hpp"
#include "processing/playback/rendered_wav.hpp"
#include "processing/playback/vbap_engine.hpp"

namespace mda {
namespace {

class WavRender : public Writer {
 public:
  WavRender(const WriteRequest& request, RendererKind renderer)
      : settings_(request.settings.playback),
        job_{settings_, request.input_name, request.log, request.settings.threads} {
    if (renderer == RendererKind::ear) {
      engine_ = adm::ear_engine(ear_room_.emplace(settings_, job_.log), job_.name, job_.log);
    } else {
      engine_ = vbap_engine(layout_for(settings_, job_.log), settings_, job_.name, job_.log);
    }
    wav_.emplace(request.output, engine_->layout(), settings_, job_.name, job_.log);
  }

  void play(Input& input) {
    if (ear_room_ && input.format().name == "adm") {
      return adm::play_master(input.file(), input.settings, settings_.selections, *ear_room_, *wav_,
                              job_.threads, input.log);
    }
    const SourcePointer source = input.open_whole(Input::Values::as_stored, settings_.selections,
                                                  ear_room_ ? nullptr : &engine_->layout());
    PlaybackJob job = job_;
    job.range = input.settings.range;
    job.measure = loudness_on_demand(*source, engine_->layout(), job_);
    job.can_read_twice = source->can_play_twice();
    Playback(*engine_, job, *wav_).play(*source, input.log);
  }

  void start_program(std::size_t index, const Frame& first) override {
    if (!playback_) playback_.emplace(*engine_, job_, *wav_);
    playback_->start_program(index, first);
  }
  void frame(const Frame& frame) override { playback_->frame(frame); }
  void gap(std::uint64_t samples) override { playback_->gap(samples); }

  std::string finish() override {
    if (playback_) playback_->finish();
    return wav_->finish();
  }

 private:
  PlaybackSettings settings_;
  PlaybackJob job_;
  std::optional<adm::EarRoom> ear_room_;
  std::unique_ptr<Engine> engine_;
  std::optional<RenderedWav> wav_;
  std::optional<Playback> playback_;  ///< Only for frames that come one by one.
};

RendererKind renderer_for(const Input& input, const PlaybackSettings& settings, Log& log) {
  if (settings.renderer) return *settings.renderer;
  if (input.format().name != "adm") return RendererKind::vbap;
  const std::string beyond = adm::beyond_the_ear(settings);
  if (beyond.empty()) return RendererKind::ear;
  log.note(fmt::format("{}: the EAR does not work with {}, so the MDA renderer is used",
                       input.name(), beyond));
  return RendererKind::vbap;
}

}  // namespace

std::unique_ptr<Writer> render_input(Input& input, const WriteRequest& request) {
  auto render = std::make_unique<WavRender>(
      request, renderer_for(input, request.settings.playback, request.log));
  render->play(input);
  return render;
}

std::unique_ptr<Writer> wav_writer(const WriteRequest& request) {
  return std::make_unique<WavRender>(
      request, request.settings.playback.renderer.value_or(RendererKind::vbap));
}

}  // namespace mda
