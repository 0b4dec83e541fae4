// Runs GStreamer pipelines with the plug-in that was just built.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "tools/shell.hpp"

namespace mda::test {

/// Runs the pipeline to its end in the shell's folder, with gst-launch-1.0. That cannot load a
/// sanitized plug-in, so in such a build this program runs it. `err` has the errors and warnings.
Outcome launch(const Shell& shell, const std::string& description);
/// Adds a WAV writer to the pipeline, which must succeed, and reads what that wrote.
Sound launch_to_wav(const Shell& shell, const std::string& description);

/// What has reached a sink since its last flush.
struct Received {
  struct Buffer {
    GstClockTime time;
    GstClockTime duration;
    bool is_discontinuous;
    std::size_t size;
  };

  Sound sound;
  guint64 mask = 0;
  std::vector<Buffer> buffers;
  std::vector<std::pair<GstClockTime, GstClockTime>> gaps;  ///< The time and duration of each.
};

/// A pipeline in this program, for what needs seeks, queries or a look at the buffers.
class Pipeline {
 public:
  /// It records what reaches the element called "out", or else playbin's audio sink.
  Pipeline(const Shell& shell, const std::string& description);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  /// Waits until the state is reached.
  void change_state(GstState state);
  /// Plays until the end of the stream or the segment, or an error. True unless it was an error.
  bool play();
  void seek(double start, double stop = -1, int flags = GST_SEEK_FLAG_FLUSH);
  /// -1 if it is not known.
  [[nodiscard]] gint64 duration() const;

  /// Calls `visit` with the index of each buffer that comes to the named element, which is dropped
  /// if that returns false.
  void before_buffers(const char* name, std::function<bool(GstElement*, std::size_t)> visit);

  [[nodiscard]] GstElement* get() const { return pipeline_; }
  [[nodiscard]] Received received() const;
  std::string messages;

 private:
  void record(GstPadProbeInfo* info);

  GstElement* pipeline_ = nullptr;
  mutable std::mutex mutex_;
  Received received_;
  bool is_raw_ = false;
};

}  // namespace mda::test
