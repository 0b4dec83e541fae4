#include "gstreamer/pipeline.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <cstring>
#include <filesystem>

namespace mda::test {
namespace {

/// Only so that a hang is reported as such.
constexpr GstClockTime patience = 120 * GST_SECOND;

void load_plugin() {
  if (gst_is_initialized()) return;
  g_setenv("GST_REGISTRY", MDA_REGISTRY ".in-process", TRUE);
  gst_init(nullptr, nullptr);
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL));
  GstPlugin* plugin = gst_plugin_load_file(MDA_PLUGIN, nullptr);
  REQUIRE(plugin != nullptr);
  gst_object_unref(plugin);
}

std::string text_of(GstMessage* message) {
  GError* error = nullptr;
  if (message->type == GST_MESSAGE_ERROR) gst_message_parse_error(message, &error, nullptr);
  if (message->type == GST_MESSAGE_WARNING) gst_message_parse_warning(message, &error, nullptr);
  std::string text = error != nullptr ? std::string(error->message) + "\n" : "";
  g_clear_error(&error);
  return text;
}

}  // namespace

Outcome launch(const Shell& shell, const std::string& description) {
#ifdef MDA_IS_SANITIZED
  Pipeline pipeline(shell, description);
  const bool has_played = pipeline.play();
  return {has_played ? 0 : 1, "", pipeline.messages};
#else
  // As the words of a command line, where quotes hold a word together in the same way.
  Outcome outcome = shell.run("G_DEBUG=fatal-warnings GST_PLUGIN_PATH='" MDA_PLUGIN_DIR
                              "' GST_REGISTRY='" MDA_REGISTRY
                              "' timeout 120 xargs gst-launch-1.0 2>&1 <<'END'\n" +
                              description + "\nEND");
  outcome.err = outcome.out;
  return outcome;
#endif
}

Sound launch_to_wav(const Shell& shell, const std::string& description) {
  const Outcome outcome = launch(shell, description + " ! wavenc ! filesink location=out.wav");
  REQUIRE_MESSAGE(outcome.status == 0, description, "\n", outcome.err);
  return shell.sound("out.wav");
}

Pipeline::Pipeline(const Shell& shell, const std::string& description) {
  std::filesystem::current_path(shell.path(""));
  load_plugin();
  pipeline_ =
      gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, nullptr);
  REQUIRE_MESSAGE(pipeline_ != nullptr, description);
  GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline_), "out");
  if (description.starts_with("playbin")) g_object_get(pipeline_, "audio-sink", &sink, nullptr);
  if (sink == nullptr) return;
  GstPad* pad = gst_element_get_static_pad(sink, "sink");
  const auto probe = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    static_cast<Pipeline*>(self)->record(info);
    return GST_PAD_PROBE_OK;
  };
  constexpr int kinds = GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH;
  gst_pad_add_probe(pad, static_cast<GstPadProbeType>(kinds), probe, this, nullptr);
  gst_object_unref(pad);
  gst_object_unref(sink);
}

Pipeline::~Pipeline() {
  gst_element_set_state(pipeline_, GST_STATE_NULL);
  gst_object_unref(pipeline_);
  std::filesystem::current_path("/");
}

void Pipeline::change_state(GstState state) {
  gst_element_set_state(pipeline_, state);
  REQUIRE(gst_element_get_state(pipeline_, nullptr, nullptr, patience) == GST_STATE_CHANGE_SUCCESS);
}

bool Pipeline::play() {
  gst_element_set_state(pipeline_, GST_STATE_PLAYING);
  constexpr int ends = GST_MESSAGE_EOS | GST_MESSAGE_SEGMENT_DONE | GST_MESSAGE_ERROR;
  while (true) {
    GstMessage* message =
        gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline_), patience,
                                   static_cast<GstMessageType>(ends | GST_MESSAGE_WARNING));
    REQUIRE(message != nullptr);
    const GstMessageType type = message->type;
    messages += text_of(message);
    gst_message_unref(message);
    if (type != GST_MESSAGE_WARNING) return type != GST_MESSAGE_ERROR;
  }
}

void Pipeline::seek(double start, double stop, int flags) {
  if ((flags & GST_SEEK_FLAG_FLUSH) != 0) change_state(GST_STATE_PAUSED);
  REQUIRE(gst_element_seek(pipeline_, 1, GST_FORMAT_TIME, static_cast<GstSeekFlags>(flags),
                           GST_SEEK_TYPE_SET, std::llround(start * 1e9), GST_SEEK_TYPE_SET,
                           stop < 0 ? -1 : std::llround(stop * 1e9)));
}

gint64 Pipeline::duration() const {
  gint64 duration = -1;
  return gst_element_query_duration(pipeline_, GST_FORMAT_TIME, &duration) ? duration : -1;
}

void Pipeline::before_buffers(const char* name,
                              std::function<bool(GstElement*, std::size_t)> visit) {
  struct Visitor {
    std::function<bool(GstElement*, std::size_t)> visit;
    std::size_t count = 0;
  };
  GstElement* element = gst_bin_get_by_name(GST_BIN(pipeline_), name);
  GstPad* sink = gst_element_get_static_pad(element, "sink");
  const auto probe = [](GstPad* pad, GstPadProbeInfo* /*info*/, gpointer data) {
    auto& visitor = *static_cast<Visitor*>(data);
    const bool is_kept = visitor.visit(GST_PAD_PARENT(pad), visitor.count++);
    return is_kept ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_BUFFER, probe, new Visitor{std::move(visit)},
                    [](gpointer data) { delete static_cast<Visitor*>(data); });
  gst_object_unref(sink);
  gst_object_unref(element);
}

Received Pipeline::received() const {
  const std::lock_guard lock(mutex_);
  return received_;
}

void Pipeline::record(GstPadProbeInfo* info) {
  const std::lock_guard lock(mutex_);
  std::vector<Signal>& channels = received_.sound.channels;
  if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    GstBuffer* buffer = gst_pad_probe_info_get_buffer(info);
    const std::size_t size = gst_buffer_get_size(buffer);
    received_.buffers.push_back(
        {buffer->pts, buffer->duration, GST_BUFFER_IS_DISCONT(buffer), size});
    if (!is_raw_) return;
    std::vector<float> samples(size / sizeof(float));
    gst_buffer_extract(buffer, 0, samples.data(), size);
    for (std::size_t i = 0; i < samples.size(); ++i)
      channels[i % channels.size()].push_back(samples[i]);
    return;
  }
  GstEvent* event = gst_pad_probe_info_get_event(info);
  if (event->type == GST_EVENT_FLUSH_STOP) {
    for (Signal& channel : channels) channel.clear();
    received_.buffers.clear();
    received_.gaps.clear();
  } else if (event->type == GST_EVENT_GAP) {
    auto& gap = received_.gaps.emplace_back();
    gst_event_parse_gap(event, &gap.first, &gap.second);
  } else if (event->type == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    const GstStructure* fields = gst_caps_get_structure(caps, 0);
    int count = 0;
    is_raw_ = gst_structure_get_int(fields, "channels", &count);
    channels.resize(count);
    gst_structure_get_int(fields, "rate", &received_.sound.sample_rate);
    gst_structure_get(fields, "channel-mask", GST_TYPE_BITMASK, &received_.mask, nullptr);
  }
}

}  // namespace mda::test
