// The decoder must sound as the mdadec tool does, in GStreamer's order of channels.
#include <doctest/doctest.h>

#include <optional>
#include <sstream>

#include "gstreamer/programmes.hpp"

namespace mda::test {
namespace {

const std::string parsed_scene = "filesrc location=scene.mda ! mdaparse ! ";

Received play_scene(const Shell& shell, const std::string& decoding) {
  Pipeline pipeline(shell, parsed_scene + decoding + " ! fakesink name=out");
  const bool has_played = pipeline.play();
  REQUIRE_MESSAGE(has_played, pipeline.messages);
  CHECK(pipeline.messages == "");
  return pipeline.received();
}

TEST_CASE("playbin plays a file, in the layout that its sink wants") {
  Shell shell;
  make_show(shell);
  shell.ok("cp scene.mda no-extension");
  for (const std::string layout : {"stereo", "5.1"}) {
    const std::string filter = layout == "5.1" ? "capsfilter caps=audio/x-raw,channels=6 ! " : "";
    const Outcome outcome =
        launch(shell, "playbin uri=file://" + shell.path("no-extension") + " audio-sink=\"" +
                          filter + "wavenc ! filesink location=out.wav\"");
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    CHECK(largest_difference(shell.sound("out.wav"), shell.render("scene.mda --layout " + layout)) <
          rounding);
  }
}

TEST_CASE("the sound is the same however the bytes come") {
  Shell shell;
  make_show(shell);
  const Sound wanted = shell.render("scene.mda");
  for (const std::string way : {"! mdaparse ! mdadec", "blocksize=777 ! queue ! mdaparse ! mdadec",
                                "! queue ! decodebin", "! mdadec"}) {
    INFO(way);
    CHECK(largest_difference(launch_to_wav(shell, "filesrc location=scene.mda " + way), wanted) <
          rounding);
  }
  check_seamless(play_scene(shell, "mdadec"), 0, 5010 * GST_MSECOND);
}

TEST_CASE("each layout has its mask and its order, whether negotiated or forced") {
  struct Case {
    std::string layout;
    guint64 mask;
    std::vector<std::size_t> order;  ///< The tool's channel for each of GStreamer's.
  };
  const Case cases[] = {
      {"mono", 0, {0}},
      {"5.1", 0x3F, {0, 1, 2, 3, 4, 5}},
      {"7.1", 0xC3F, {0, 1, 2, 3, 4, 5, 6, 7}},
      {"0+7+0", 0xC3F, {0, 1, 2, 3, 6, 7, 4, 5}},
      {"5.1.2", 0x303F, {0, 1, 2, 3, 4, 5, 6, 7}},
      {"5.1.4", 0x3303F, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
      {"7.1.2", 0xC0C3F, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}},
      {"7.1.4", 0x33C3F, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
      {"4+5+1", 0x23303F, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}},
      {"3+7+0", 0x103E3F, {1, 2, 0, 10, 7, 8, 11, 5, 6, 3, 4, 9}},
      {"4+9+0", 0x33CFF, {0, 1, 2, 3, 6, 7, 12, 13, 4, 5, 8, 9, 10, 11}},
      {"9.1.6", 0x30F3C3F, {0, 1, 2, 3, 6, 7, 4, 5, 10, 11, 14, 15, 12, 13, 8, 9}},
      {"22.2", 0xFFFFFF, {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11,
                          12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23}}};
  Shell shell;
  make_sphere(shell);
  for (const Case& each : cases) {
    INFO(each.layout);
    const Sound wanted = channels_of(shell.render("scene.mda --layout " + each.layout), each.order);
    const Received forced = play_scene(shell, "mdadec layout=" + each.layout);
    CHECK(forced.mask == each.mask);
    CHECK(largest_difference(forced.sound, wanted) < rounding);
    std::ostringstream caps;
    caps << "audio/x-raw,channels=" << each.order.size();
    if (each.mask != 0) caps << ",channel-mask=(bitmask)0x" << std::hex << each.mask;
    const Received negotiated = play_scene(shell, "mdadec ! " + caps.str());
    CHECK(largest_difference(negotiated.sound, wanted) < rounding);
  }

  const Sound five_one = shell.render("scene.mda --layout 5.1");
  for (const std::string element : {"mdadec", "mdadec layout=5.1"}) {
    const Received sides =
        play_scene(shell, element + " ! audio/x-raw,channel-mask=(bitmask)0xC0F");
    CHECK(largest_difference(sides.sound, five_one) < rounding);
  }
  const Sound converted = launch_to_wav(
      shell,
      parsed_scene + "mdadec ! audioconvert dithering=none ! audio/x-raw,format=S32LE,channels=6");
  CHECK(largest_difference(converted, five_one) < rounding);
  for (const std::string converter : {"", "audioconvert ! "}) {
    const Sound heard = launch_to_wav(
        shell, "filesrc location=scene.mda ! decodebin ! " + converter + "audio/x-raw,channels=6");
    CHECK(largest_difference(heard, five_one) < rounding);
  }
  for (const std::string layout : {"binaural", "ambix1"}) {
    CHECK(largest_difference(play_scene(shell, "mdadec layout=" + layout).sound,
                             shell.render("scene.mda --layout " + layout)) < 10 * rounding);
  }
}

TEST_CASE("on positions that are no built-in layout, a sound keeps its side and its level") {
  struct Case {
    std::string mask;
    std::size_t back_left;
    std::optional<std::size_t> lfe;
  };
  Shell shell;
  const Signal signal = noise(4800, 1);
  shell.write("a.wav", {{signal}});
  shell.encode("entities: [{audio: a.wav, azimuth: -110}, {type: lfe, audio: a.wav, start: 0.2}]");
  for (const Case& each : {Case{"0xB", 0, 2}, {"0x7", 0, {}}, {"0x33", 2, {}}, {"0xD0F", 5, 3}}) {
    INFO(each.mask);
    const Sound heard =
        play_scene(shell, "mdadec ! audio/x-raw,channel-mask=(bitmask)" + each.mask).sound;
    CHECK(rms(heard.channels.at(each.back_left), 0, 4800) ==
          doctest::Approx(rms(signal)).epsilon(0.001));
    for (std::size_t i = 0; i < heard.channels.size(); ++i) {
      if (i != each.back_left) CHECK(rms(heard.channels[i], 0, 4800) < 0.01 * rms(signal));
      CHECK(rms(heard.channels[i], 9600) == doctest::Approx(i == each.lfe ? rms(signal) : 0));
    }
  }
}

TEST_CASE("dialogue gain and switch choice are as the tool's, and can change while playing") {
  Shell shell;
  make_show(shell);
  const Sound plain = shell.render("scene.mda");
  const Sound chosen = shell.render("scene.mda --select French --dialog-gain -6");
  for (const std::string choice : {"french", "77", "English,French"}) {
    const Sound heard = play_scene(shell, "mdadec dialog-gain=-6 select=" + choice).sound;
    CHECK(largest_difference(heard, chosen) < rounding);
  }

  Pipeline pipeline(shell, parsed_scene + "mdadec name=decoder ! fakesink name=out");
  pipeline.before_buffers("decoder", [](GstElement* decoder, std::size_t frame) {
    if (frame == 15) g_object_set(decoder, "select", "French", "dialog-gain", -6.0, nullptr);
    if (frame == 30) g_object_set(decoder, "select", nullptr, "dialog-gain", 0.0, nullptr);
    return true;
  });
  REQUIRE(pipeline.play());
  const Sound heard = pipeline.received().sound;
  const auto difference_in = [&heard](const Sound& wanted, std::size_t first, std::size_t frames) {
    return largest_difference(part_of(heard, first * 1920, frames * 1920),
                              part_of(wanted, first * 1920, frames * 1920));
  };
  CHECK(difference_in(plain, 0, 15) < rounding);
  CHECK(difference_in(chosen, 17, 13) < rounding);
  CHECK(difference_in(plain, 32, 90) < rounding);
}

TEST_CASE("damage is silence of the right length, and a stream can start anywhere") {
  Shell shell;
  shell.write("in.wav", noises(2, 48000));
  shell.ok(
      "mdaenc in.wav -o whole.mda; frame=$(($(wc -c < whole.mda) / 25)); "
      "tail -c +$((frame + 5000)) whole.mda > late.mda; "
      "{ head -c $((8 * frame + 5000)) whole.mda; tail -c +$((10 * frame + 3000)) whole.mda; } | "
      "head -c -50 > scene.mda");
  CHECK(largest_difference(launch_to_wav(shell, "filesrc location=late.mda ! decodebin"),
                           part_of(shell.sound("in.wav"), 3840, 44160)) == 0);

  // Frames 8 to 10 are lost, and the last is cut short. The sound fades for 5 ms at each edge.
  const Sound heard = launch_to_wav(shell, parsed_scene + "mdadec");
  const Sound input = shell.sound("in.wav");
  CHECK(heard.length() == 48000);
  CHECK(largest_difference(part_of(heard, 0, 15360), part_of(input, 0, 15360)) == 0);
  CHECK(rms(heard.channels[0], 15600, 21120) == 0);
  CHECK(largest_difference(part_of(heard, 21360, 24720), part_of(input, 21360, 24720)) == 0);

  Pipeline parser(shell, parsed_scene + "fakesink name=out");
  REQUIRE(parser.play());
  CHECK(contains(parser.messages, "frame-gap"));
  const Received frames = parser.received();
  using Gaps = decltype(frames.gaps);
  CHECK(frames.gaps ==
        Gaps{{320 * GST_MSECOND, 120 * GST_MSECOND}, {960 * GST_MSECOND, 40 * GST_MSECOND}});
  REQUIRE(frames.buffers.size() == 21);
  CHECK(frames.buffers[8].time == 440 * GST_MSECOND);
  for (std::size_t i = 0; i < 21; ++i)
    CHECK(frames.buffers[i].is_discontinuous == (i == 0 || i == 8));
}

TEST_CASE("mistakes are named") {
  Shell shell;
  make_sphere(shell);
  shell.write("empty.mda", "");
  const std::pair<std::string, std::string> cases[] = {
      {"filesrc location=all.wav ! mdaparse ! mdadec", "not MDA"},
      {"filesrc location=all.wav ! queue ! mdaparse", "not MDA"},
      {"filesrc location=empty.mda ! mdaparse ! mdadec", "not MDA"},
      {parsed_scene + "mdadec layout=5.2", "unknown layout"},
      {parsed_scene + "mdadec layout=5.1 ! audio/x-raw,channels=2", "does not take the layout 5.1"},
      {parsed_scene + "mdadec ! audio/x-raw,rate=44100", "audioresample"},
      {"audiotestsrc num-buffers=1 ! mdaenc program-uri=show", "must be a URI"},
      {"audiotestsrc num-buffers=1 ! audio/x-raw,rate=96000 ! mdaenc frame-rate=1/1", "65535"}};
  for (const auto& each : cases) {
    // gst-launch-1.0 1.22 can wait for ever after so early an error, from any element.
    Pipeline pipeline(shell, each.first + " ! fakesink");
    const bool has_played = pipeline.play();
    INFO(each.first, "\n", pipeline.messages);
    CHECK_FALSE(has_played);
    CHECK(contains(pipeline.messages, each.second));
  }
  const Outcome unknown = launch(shell, parsed_scene + "mdadec select=Welsh ! fakesink");
  CHECK(unknown.status == 0);
  CHECK(contains(unknown.err, "no member of a switch has that id or name"));
}

}  // namespace
}  // namespace mda::test
