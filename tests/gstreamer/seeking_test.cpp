// A seek must give just that part of what the whole gives, whatever the bit rate does.
#include <doctest/doctest.h>

#include <cmath>

#include "gstreamer/programmes.hpp"
#include "gstreamer/stream_index.hpp"

namespace mda::test {
namespace {

std::size_t sample_at(double seconds) {
  return static_cast<std::size_t>(std::llround(seconds * 48000));
}

/// Without a `stop`, it plays to the end.
void check_seek(Pipeline& pipeline, const Sound& whole, double start, double stop = -1) {
  INFO("from ", start, " to ", stop);
  pipeline.seek(start, stop);
  REQUIRE(pipeline.play());
  const std::size_t end = stop < 0 ? whole.length() : sample_at(stop);
  const Received received = pipeline.received();
  CHECK(largest_difference(received.sound,
                           part_of(whole, sample_at(start), end - sample_at(start))) < rounding);
  check_seamless(received, std::llround(start * 1e9),
                 std::llround(static_cast<double>(end) / 48000 * 1e9));
}

TEST_CASE("playbin knows the duration, and seeks to the sample") {
  Shell shell;
  make_show(shell);
  const Sound whole = shell.render("scene.mda");
  Pipeline pipeline(
      shell, "playbin audio-sink=\"fakesink sync=false\" uri=file://" + shell.path("scene.mda"));
  pipeline.change_state(GST_STATE_PAUSED);
  CHECK(pipeline.duration() == 5010 * GST_MSECOND);
  check_seek(pipeline, whole, 4.321);
  check_seek(pipeline, whole, 0.013, 0.7);
  check_seek(pipeline, whole, 2.5, 3.25);
  check_seek(pipeline, whole, 0);

  pipeline.seek(60);
  CHECK(pipeline.play());
  CHECK(pipeline.received().buffers.empty());
}

TEST_CASE("joined programmes count as one, whether the parser pulls or is pushed") {
  Shell shell;
  make_show(shell);
  shell.ok(
      "mdaenc c.wav -o advert.mda --frame-rate 30000/1001; "
      "cat scene.mda advert.mda scene.mda > joined.mda");
  const Sound whole = shell.render("joined.mda");
  for (const std::string queue : {"", "queue ! "}) {
    INFO(queue);
    Pipeline pipeline(
        shell, "filesrc location=joined.mda ! " + queue + "mdaparse ! mdadec ! fakesink name=out");
    pipeline.change_state(GST_STATE_PAUSED);
    CHECK(pipeline.duration() == (queue.empty() ? 12030 * GST_MSECOND : -1));
    check_seek(pipeline, whole, 11.111);
    CHECK(pipeline.duration() == 12030 * GST_MSECOND);
    check_seek(pipeline, whole, 4.5, 7.5);
  }
}

TEST_CASE("a stream that is too long to read through is sampled for its duration") {
  Shell shell;
  shell.write("six.wav", noises(6, 48000));
  std::string scene = "frameRate: 30000/1001\nentities:\n";
  for (int second = 0; second < 60; second += 2)
    scene += "  - {type: bed, audio: six.wav, start: " + std::to_string(second) + "}\n";
  shell.encode(scene);
  const std::string once = shell.text("scene.mda");
  std::size_t bytes_read = 0;
  const auto duration_of = [&bytes_read](const std::string& stream) {
    const ReadAt read = [&](std::uint64_t position, std::size_t count) {
      bytes_read += count;
      return stream.substr(std::min<std::size_t>(position, stream.size()), count);
    };
    return gst::StreamIndex().measure_duration(read, stream.size(), 1);
  };
  CHECK(duration_of(once) == 59 * GST_SECOND);
  CHECK(bytes_read < once.size() / 2);
  CHECK(duration_of(once + once) == 118 * GST_SECOND);
}

TEST_CASE("segments loop without a break") {
  Shell shell;
  make_show(shell);
  const Sound part = part_of(shell.render("scene.mda"), sample_at(3.51), sample_at(0.5));
  Pipeline pipeline(shell, "filesrc location=scene.mda ! mdaparse ! mdadec ! fakesink name=out");
  pipeline.seek(3.51, 4.01, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT);
  REQUIRE(pipeline.play());
  pipeline.seek(3.51, 4.01, GST_SEEK_FLAG_NONE);
  REQUIRE(pipeline.play());
  const Sound heard = pipeline.received().sound;
  REQUIRE(heard.length() == 2 * part.length());
  CHECK(largest_difference(part_of(heard, 0, part.length()), part) < rounding);
  CHECK(largest_difference(part_of(heard, part.length(), part.length()), part) < rounding);

  GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline.get()), "out");
  GstPad* pad = gst_element_get_static_pad(sink, "sink");
  GstEvent* event = gst_pad_get_sticky_event(pad, GST_EVENT_SEGMENT, 0);
  GstSegment second;
  gst_event_copy_segment(event, &second);
  CHECK(second.base == 500 * GST_MSECOND);
  gst_event_unref(event);
  gst_object_unref(pad);
  gst_object_unref(sink);
}

TEST_CASE("a seek into lost frames starts with silence") {
  Shell shell;
  shell.write("in.wav", noises(2, 240000));
  shell.ok(
      "mdaenc in.wav -o whole.mda; frame=$(($(wc -c < whole.mda) / 125)); "
      "{ head -c $((8 * frame + 5000)) whole.mda; tail -c +$((99 * frame + 3000)) whole.mda; } > "
      "holed.mda");
  Pipeline pipeline(shell, "filesrc location=holed.mda ! mdaparse ! mdadec ! fakesink name=out");
  pipeline.seek(3);
  REQUIRE(pipeline.play());
  CHECK(pipeline.duration() == 5 * GST_SECOND);
  const Received received = pipeline.received();
  check_seamless(received, 3 * GST_SECOND, 5 * GST_SECOND);
  CHECK(rms(received.sound.channels[0], 0, 48000) == 0);
  CHECK(largest_difference(part_of(received.sound, 48240, 47760),
                           part_of(shell.sound("in.wav"), 192240, 47760)) == 0);
}

}  // namespace
}  // namespace mda::test
