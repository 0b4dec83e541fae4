/// @file
/// Opens any file that the tools take as a flow of frames, and writes frames in any format that
/// they make. mdaenc and mdadec are FileReader and FileWriter behind a command line, and
/// docs/tools.md says more about each setting under the name of its option.
///
///     mda::FileReader master("master.wav");
///     mda::FileWriter stream("show.mda");
///     stream.write(master);
///     stream.finish();
///
/// - Failure: a call that cannot go on throws FileError. Damage and losses that do not stop the
///   work go only to the NoteSink, so without one they go unseen.
/// - Real time: these calls do I/O, lock and allocate, so they are not for it.
/// - Threads: each object belongs to one thread at a time.
/// - Ownership: settings are copied. A NoteSink is borrowed, and must outlive what it was given to.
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

/// Why a FileError was thrown. The values are the tools' exit statuses.
enum class Failure {
  bad_input = 1,  ///< The input is invalid, or cannot be made into what was asked.
  bad_usage = 2,  ///< A setting or a call is wrong, or the output may not be replaced.
  io = 3          ///< A file could not be opened, read or written.
};

/// What work with files throws. Its text names the file, the place in it and the cause.
class MDA_API FileError : public std::runtime_error {
 public:
  /// Copies the message, which what() then gives.
  FileError(Failure kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  /// Whether the input, the call or the system was at fault.
  [[nodiscard]] Failure kind() const { return kind_; }

 private:
  Failure kind_;
};

/// Something that did not stop the work. It owns its text.
struct Note {
  /// A guess is a note, a loss is a warning, and damage is an error.
  Severity severity = Severity::note;
  std::string text;  ///< One line for people, which names the file and is safe on a terminal.
  /// A code of docs/validation.md, "loss" for what a conversion could not carry, or nothing.
  std::string code;
  std::uint64_t count = 1;                   ///< How often a loss came about.
  std::optional<std::uint64_t> frame;        ///< The frame of a finding, counted from 0.
  std::optional<std::uint64_t> byte_offset;  ///< Its place, in bytes from the start of the stream.
};

/// Hears how a job is going. Its calls come one at a time, but from any of a job's threads.
class MDA_API NoteSink {
 public:
  virtual ~NoteSink() = default;
  /// Takes a note, which lasts only for the call.
  virtual void take(const Note& note) noexcept = 0;
  /// Hears how much is done, from 0 to 1, for each reading of the input. Only a reader's sink does.
  virtual void progress(double /*fraction*/) noexcept {}
  /// Is called on a writer's sink just before the output is made final. If it throws, the output is
  /// not kept, and FileWriter::finish() passes the exception on.
  virtual void approve() {}
};

/// Takes a flow of frames. What it is given lasts only for the call. It may throw, which ends the
/// reading and comes out of FileReader::read().
class MDA_API FrameConsumer {
 public:
  virtual ~FrameConsumer() = default;
  /// Comes before each programme's first frame, which frame() then gets too. A programme starts
  /// wherever the URI or the sample rate changes, or time goes back. They are counted from 0, and
  /// an id means nothing outside its own.
  virtual void start_program(std::size_t /*index*/, const Frame& /*first*/) {}
  /// Takes the next frame.
  virtual void frame(const Frame& frame) = 0;
  /// Hears how many samples are missing or damaged. Within a programme, the next frame's offset
  /// shows it too.
  virtual void gap(std::uint64_t /*samples*/) {}
  /// Takes an unknown packet that stands between frames.
  virtual void packet(const UnknownPacket& /*packet*/) {}
  /// Returns true once it wants no more, so that the reading can stop early.
  [[nodiscard]] virtual bool is_done() const { return false; }
};

/// A part of the input, cut to the sample. Each number may be from 0 to a billion.
struct TimeRange {
  double start = 0;                ///< In seconds from the start of the input.
  std::optional<double> duration;  ///< In seconds. By default it runs to the end.

  /// Whether it starts at 0 and has no duration.
  [[nodiscard]] bool is_everything() const { return start == 0 && !duration; }
};

/// How a FileReader reads. A setting that is marked for another format is refused.
struct ReadSettings {
  NoteSink* notes = nullptr;  ///< Is told of guesses, losses and damage. It may be null.
  TimeRange range;            ///< The part to read. By default it is everything.

  /// The rate of the frames. By default an input that has frames or states a rate keeps its own,
  /// and others get 25 a second.
  std::optional<FrameRate> frame_rate;
  std::optional<std::uint16_t> frame_size;  ///< The samples in a frame. It overrules `frame_rate`.
  /// The longest slice while something moves, in samples. Default 240. MDA keeps its own slices.
  std::optional<std::uint16_t> slice_size;
  /// Encoding::pcm24 or Encoding::pcm32. By default MDA keeps its own, and audio gets 24 bits, or
  /// 32 if it has integers of more than 24.
  std::optional<Encoding> encoding;

  /// For plain audio: its layout, such as "5.1", or its channels, as in "L,C,R". By default the
  /// files' metadata and names tell.
  std::optional<std::string> layout;
  /// For plain audio that is Ambisonics, in place of a layout: uri::sn3d or uri::fuma.
  std::optional<std::string> hoa_normalization;

  /// For ADM: a programme's ID or name. By default it is the one with the lowest ID.
  std::optional<std::string> programme;
  /// For ADM and IAB: layouts, such as "0+5+0", for which to store the gains of that format's own
  /// renderer as channel exceptions. For ADM that renderer is the EAR.
  std::vector<std::string> matches;
  /// For ADM: leave out the objects that cannot be converted, rather than refuse the file.
  bool skips_unsupported = false;

  /// For SpatDIF: the paths of audio files, by the names of sources.
  std::map<std::string, std::string> media;
  /// The folder of audio that a stream names but does not carry. It is brought into the frames.
  std::optional<std::string> assets;
};

/// An input of any format, which is told by its contents. The rules of files.hpp hold for all its
/// calls.
class MDA_API FileReader {
 public:
  /// Opens a file, or standard input for "-". It throws FileError if it cannot, or if the settings
  /// do not suit the format. Most faults in a file show only when it is read.
  explicit FileReader(const std::string& path, const ReadSettings& settings = {});
  /// Opens several audio files, which play together. It also throws FileError if there is no path,
  /// or if one of several is not plain audio.
  explicit FileReader(const std::vector<std::string>& paths, const ReadSettings& settings = {});
  FileReader(FileReader&&) noexcept;             ///< Every call on the other reader then throws.
  FileReader& operator=(FileReader&&) noexcept;  ///< Every call on the other reader then throws.
  ~FileReader();

  /// The input's format: "mda", "adm", "iab", "audio", "scene", "spatdif" or "dump". Later releases
  /// may add more. The text is static.
  [[nodiscard]] std::string_view format() const;

  /// The video rate that the input's own frames keep to, if they do, for reading timecode. It reads
  /// the start of the input, and may throw FileError as read() does.
  [[nodiscard]] std::optional<FrameRate> video_rate() const;
  /// Replaces the settings' range. It throws FileError for a time that is out of bounds.
  void set_range(const TimeRange& range);

  /// Gives the consumer the frames of the range, with their values as a stream would hold them. A
  /// damaged frame of MDA comes as a gap, with a note; input that cannot be used throws FileError.
  /// Unless the input is a pipe, it can be read again.
  void read(FrameConsumer& consumer);

 private:
  friend class FileWriter;
  class State;
  [[nodiscard]] State& state() const;
  std::unique_ptr<State> state_;
};

/// The samples of a rendered WAV file. Integers clip at full scale, with a warning.
enum class SampleFormat {
  s16,  ///< Integers of 16 bits.
  s24,  ///< Integers of 24 bits.
  s32,  ///< Integers of 32 bits.
  f32   ///< Floats of 32 bits, which keep what is beyond full scale.
};
/// Which renderer makes a WAV file.
enum class RendererKind {
  vbap,  ///< MDA's own, which is the one in Renderer.
  /// The EBU's ADM Renderer. It needs a built-in layout of loudspeakers and smoothing, and takes no
  /// dialogue gain, target loudness, DRC or adjustment.
  ear
};

/// How the "wav" format renders. The listening options act as a Renderer's do, but a selection or
/// an adjustment that names nothing in the whole input throws FileError.
struct PlaybackSettings {
  /// A listener's adjustment to one object.
  struct Adjusted {
    std::string entity;  ///< Its id or its name.
    Adjustment by;       ///< It is held within the object's Interactivity.
  };

  std::string layout = "stereo";  ///< A name or a path, as for load_layout().
  /// A YAML file that says where a built-in layout's loudspeakers really are (docs/layouts.md).
  std::optional<std::string> speakers_file;
  /// The head responses for the layout "binaural". By default they are libmysofa's.
  std::optional<std::string> sofa_file;
  SampleFormat samples = SampleFormat::s24;  ///< How the file stores each sample.
  /// By default it is the EAR for ADM, if the other settings allow that, and otherwise MDA's.
  std::optional<RendererKind> renderer;
  bool smoothing = true;                 ///< Ramp gains across each slice.
  std::vector<std::string> selections;   ///< The members of switches to play, by id or name.
  Decibels dialog_gain;                  ///< Raises or lowers the dialogue.
  std::optional<float> target_loudness;  ///< In LUFS. By default the level is left alone.
  std::string drc_profile;               ///< As for Renderer::set_drc_profile(), or empty for none.
  std::vector<Adjusted> adjustments;     ///< Up to 64 objects can be adjusted.
  bool uses_stream_dialog_gain = false;  ///< Add the programme's own gain to `dialog_gain`.
  /// Aim at each programme's own target. `target_loudness` then holds only for one that has none.
  bool uses_stream_target_loudness = false;
};

/// What a FileWriter makes, and how.
struct WriteSettings {
  NoteSink* notes = nullptr;  ///< Is told what the output loses, and approves it. It may be null.
  /// "mda", "adm", "iab", "iab-cinema", "scene", "spatdif", or "wav" for a render. Later releases
  /// may add more.
  std::string format = "mda";
  bool may_replace = false;  ///< Whether an output that exists is replaced, and not refused.
  unsigned threads = 1;      ///< From 1 to 256. The output does not depend on it.

  /// For MDA: a URI in place of the input's. Frames that have none get a fresh `urn:uuid`.
  std::optional<std::string> program_uri;
  bool verify = false;  ///< For MDA: decode each frame as it is written, and throw if it differs.

  /// Fits the programme into the profile's number of objects, by rendering the rest into a bed.
  /// That needs FileWriter::write(), and an input that is not a pipe. Profile::d_cinema fits
  /// nothing: MDA that breaks it is refused.
  Profile profile = Profile::none;
  /// Measure the loudness and store it. This too needs FileWriter::write(), and no pipe.
  bool measures_loudness = false;
  /// The layouts to measure it on, as for load_layout(). By default they are stereo and 5.1.
  std::vector<std::string> loudness_layouts;
  /// A file for what the conversion of the input lost, as JSON. It needs FileWriter::write().
  std::optional<std::string> report_file;

  PlaybackSettings playback;  ///< For "wav". IAB uses its `selections`, and other formats nothing.

  /// For IAB. By default ReadSettings::frame_rate, or else the input's own if IAB has it, or 24.
  std::optional<FrameRate> frame_rate;
};

/// An output, which appears whole or not at all. Give it one whole input, or frames of your own,
/// and then call finish(). Only a pipe or a device is written directly. It refuses to replace any
/// file that write() has read.
///
/// The rules of files.hpp hold for all its calls. Once one has thrown, the output is dropped, and
/// every later call throws.
class MDA_API FileWriter : public FrameConsumer {
 public:
  /// Prepares to write to a path, or to standard output for "-". A scene needs a folder. It throws
  /// FileError for an empty path, an unknown format or settings that clash. The path is not opened
  /// until the first call that writes, so a fault there shows only then.
  explicit FileWriter(const std::string& path, const WriteSettings& settings = {});
  FileWriter(FileWriter&&) noexcept;  ///< Every call on the other writer then throws.
  /// Drops any unfinished output of this writer. Every call on the other then throws.
  FileWriter& operator=(FileWriter&&) noexcept;
  /// Without finish(), it leaves no file.
  ~FileWriter() override;

  /// Reads the input's range, and converts or renders it. Keep the reader until finish() has
  /// returned. It throws FileError if either side fails, or if this writer has been given anything
  /// before.
  void write(FileReader& input);

  /// Writes a frame of your own, and finds the starts of programmes for itself. It throws FileError
  /// if the format refuses the frame, if the output fails, or if write() was used or is needed.
  /// What only MDA would refuse is a warning in the other formats.
  void frame(const Frame& frame) override;
  /// Says how many samples are missing before the next frame. MDA goes by the frames' offsets, and
  /// every other output has silence only where this is called. It throws as frame() does.
  void gap(std::uint64_t samples) override;
  /// Writes an unknown packet between frames, which only MDA can carry. It throws as frame() does.
  void packet(const UnknownPacket& packet) override;

  /// Makes the output final, and returns a line about it for people. It throws FileError if nothing
  /// was written, or if the output cannot be completed. After it, every call throws.
  std::string finish();

 private:
  class State;
  template <class Call>
  void guarded(const Call& call);
  std::unique_ptr<State> state_;
};

}  // namespace mda
