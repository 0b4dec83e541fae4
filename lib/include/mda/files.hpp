// Opens any file that the tools take as a flow of frames, and writes frames in any format that they
// make. mdaenc and mdadec are these two classes behind a command line, and docs/tools.md says more
// about each setting under the name of its option.
//
//     mda::FileReader master("master.wav");
//     mda::FileWriter stream("show.mda");
//     stream.write(master);
//     stream.finish();
//
// These calls do I/O and allocate, so they are not for real time. They throw FileError.
// Threads: each object belongs to one thread at a time.
// Ownership: settings are copied. A NoteSink is borrowed, and must outlive what it was given to.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "mda/diagnostics.hpp"
#include "mda/export.h"
#include "mda/live.hpp"
#include "mda/model.hpp"
#include "mda/render.hpp"

namespace mda {

/// The values are the tools' exit statuses.
enum class Failure { bad_input = 1, bad_usage = 2, io = 3 };

/// Its text names the file, the place in it and the cause.
class MDA_API FileError : public std::runtime_error {
 public:
  FileError(Failure kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] Failure kind() const { return kind_; }

 private:
  Failure kind_;
};

/// What did not stop the work. A guess is a note, a loss is a warning, and damage is an error.
struct Note {
  Severity severity = Severity::note;
  std::string text;  ///< One line for people, which names the file and is safe on a terminal.
  /// A code of docs/validation.md, "loss" for what a conversion could not carry, or nothing.
  std::string code;
  std::uint64_t count = 1;  ///< How often a loss came about.
  std::optional<std::uint64_t> frame;
  std::optional<std::uint64_t> byte_offset;
};

/// Its calls come one at a time, but from any of a job's threads.
class MDA_API NoteSink {
 public:
  virtual ~NoteSink() = default;
  virtual void take(const Note& note) noexcept = 0;
  /// From 0 to 1, for each reading of the input.
  virtual void progress(double /*fraction*/) noexcept {}
  /// Called just before an output is made final. If it throws, the output is not kept.
  virtual void approve() {}
};

/// Takes a flow of frames. What it is given lasts only for the call. It may throw.
class MDA_API FrameConsumer {
 public:
  virtual ~FrameConsumer() = default;
  /// Comes before each programme's first frame. A programme starts wherever the URI or the sample
  /// rate changes, or time goes back. They are counted from 0, and an id means nothing outside its
  /// own.
  virtual void start_program(std::size_t /*index*/, const Frame& /*first*/) {}
  virtual void frame(const Frame& frame) = 0;
  /// Samples that are missing or damaged. Within a programme, the next frame's offset shows it too.
  virtual void gap(std::uint64_t /*samples*/) {}
  /// An unknown packet between frames.
  virtual void packet(const UnknownPacket& /*packet*/) {}
  /// True once it wants no more.
  [[nodiscard]] virtual bool is_done() const { return false; }
};

/// Seconds from the start of the input.
struct TimeRange {
  double start = 0;
  std::optional<double> duration;

  [[nodiscard]] bool is_everything() const { return start == 0 && !duration; }
};

struct ReadSettings {
  NoteSink* notes = nullptr;
  TimeRange range;

  // The frames. By default MDA keeps its own, and other formats get 25 a second.
  std::optional<FrameRate> frame_rate;
  std::optional<std::uint16_t> frame_size;  ///< In samples, in place of a rate.
  std::optional<std::uint16_t> slice_size;  ///< The longest while something moves. Default 240.
  std::optional<Encoding> encoding;

  /// For plain audio: the layout of its channels, or else their Ambisonics normalisation.
  std::optional<std::string> layout;
  std::optional<std::string> hoa_normalization;  ///< uri::sn3d or uri::fuma.

  /// For ADM: a programme's ID or name, and the layouts on which to store the EAR's gains.
  std::optional<std::string> programme;
  std::vector<std::string> matches;
  bool skips_unsupported = false;

  /// For SpatDIF: the paths of audio files, by the names of sources.
  std::map<std::string, std::string> media;
  /// The folder of audio that a stream names but does not carry. It is brought into the frames.
  std::optional<std::string> assets;
};

/// An input of any format, which is told by its contents.
class MDA_API FileReader {
 public:
  /// "-" is standard input. Most faults in a file show only when it is read.
  explicit FileReader(const std::string& path, const ReadSettings& settings = {});
  /// Several audio files, which play together.
  explicit FileReader(const std::vector<std::string>& paths, const ReadSettings& settings = {});
  FileReader(FileReader&&) noexcept;
  FileReader& operator=(FileReader&&) noexcept;
  ~FileReader();

  /// "mda", "adm", "audio", "scene", "spatdif" or "dump". Later releases may add more.
  [[nodiscard]] std::string_view format() const;

  /// The video rate that the input's own frames keep to, if they do: for reading timecode.
  [[nodiscard]] std::optional<FrameRate> video_rate() const;
  /// In place of the settings' range.
  void set_range(const TimeRange& range);

  /// Gives the frames of the range, with their values as a stream would hold them. Unless the
  /// input is a pipe, it can be read again.
  void read(FrameConsumer& consumer);

 private:
  friend class FileWriter;
  class State;
  [[nodiscard]] State& state() const;
  std::unique_ptr<State> state_;
};

enum class SampleFormat { s16, s24, s32, f32 };
enum class RendererKind { vbap, ear };

/// How the "wav" format renders.
struct PlaybackSettings {
  struct Adjusted {
    std::string entity;  ///< Its id or its name.
    Adjustment by;
  };

  std::string layout = "stereo";  ///< As for load_layout().
  std::optional<std::string> speakers_file;
  std::optional<std::string> sofa_file;
  SampleFormat samples = SampleFormat::s24;
  std::optional<RendererKind> renderer;  ///< By default the EAR for ADM, and otherwise MDA's.
  bool smoothing = true;
  std::vector<std::string> selections;  ///< Members of switches, by id or name.
  Decibels dialog_gain;
  std::optional<float> target_loudness;
  std::string drc_profile;
  std::vector<Adjusted> adjustments;
  bool uses_stream_dialog_gain = false;  ///< It is added to `dialog_gain`.
  /// `target_loudness` then holds only for a programme that has no target of its own.
  bool uses_stream_target_loudness = false;
};

struct WriteSettings {
  NoteSink* notes = nullptr;
  /// "mda", "adm", "scene", "spatdif", or "wav" for a render. Later releases may add more.
  std::string format = "mda";
  bool may_replace = false;
  unsigned threads = 1;  ///< The output does not depend on it.

  /// For MDA: a URI in place of the input's, and whether to decode and compare each frame.
  std::optional<std::string> program_uri;
  bool verify = false;

  // These need write(), and the first two need an input that is not a pipe.
  Profile profile = Profile::none;  ///< What does not fit is rendered into a bed.
  bool measures_loudness = false;
  std::vector<std::string> loudness_layouts;  ///< Default: stereo and 5.1.
  std::optional<std::string> report_file;     ///< For what the conversion lost, as JSON.

  PlaybackSettings playback;
};

/// An output, which appears whole or not at all. Give it one whole input, or frames of your own.
/// It refuses to replace any file that write() has read.
class MDA_API FileWriter : public FrameConsumer {
 public:
  /// "-" is standard output. A scene needs a folder.
  explicit FileWriter(const std::string& path, const WriteSettings& settings = {});
  FileWriter(FileWriter&&) noexcept;
  FileWriter& operator=(FileWriter&&) noexcept;
  /// Without finish(), it leaves no file.
  ~FileWriter() override;

  void write(FileReader& input);

  // It finds the starts of programmes for itself. Gaps are only those that gap() gives.
  void frame(const Frame& frame) override;
  void gap(std::uint64_t samples) override;
  void packet(const UnknownPacket& packet) override;

  /// Makes the output final, and returns a line about it. After this, or after any call has
  /// thrown, every call throws.
  std::string finish();

 private:
  class State;
  template <class Call>
  void guarded(const Call& call);
  std::unique_ptr<State> state_;
};

}  // namespace mda
