// From the encoder to the tools, and to the decoder through pipelines that lose buffers.
#include <doctest/doctest.h>

#include <set>

#include "gstreamer/programmes.hpp"
#include "support/streams.hpp"

namespace mda::test {
namespace {

constexpr std::size_t frame_length = 1920;
constexpr std::size_t fade_length = 240;

/// Writes in.wav, and gives the elements that read it as these channels.
std::string source_of(const Shell& shell, const Sound& sound, const std::string& mask) {
  shell.write("in.wav", sound);
  return "filesrc location=in.wav ! wavparse ! capssetter caps=audio/x-raw,channel-mask=(bitmask)" +
         mask + " ! ";
}

void encode_to_file(const Shell& shell, const std::string& description) {
  const Outcome outcome = launch(shell, description + " ! filesink location=out.mda");
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  shell.ok("mdadump --check --strict out.mda");
}

/// Each frame must be the input or silence, apart from the fade at its start. Returns the silent.
std::set<std::size_t> lost_frames(const Sound& heard, const Sound& input) {
  REQUIRE(heard.length() == input.length());
  std::set<std::size_t> lost;
  for (std::size_t first = 0; first < input.length(); first += frame_length) {
    const std::size_t count = std::min(frame_length, input.length() - first) - fade_length;
    const Sound part = part_of(heard, first + fade_length, count);
    if (largest_difference(part, part_of(input, first + fade_length, count)) == 0) continue;
    for (const Signal& channel : part.channels) CHECK(rms(channel) == 0);
    lost.insert(first / frame_length);
  }
  return lost;
}

TEST_CASE("positioned channels are a bed, bit for bit and to the last sample") {
  struct Case {
    std::string mask;
    std::string layout;
    std::vector<std::size_t> order;  ///< GStreamer's channel for each of the tool's.
  };
  const Case cases[] = {{"0x3", "stereo", {0, 1}},
                        {"0xC0F", "5.1", {0, 1, 2, 3, 4, 5}},
                        {"0xC3F", "0+7+0", {0, 1, 2, 3, 6, 7, 4, 5}},
                        {"0x103E3F", "3+7+0", {2, 0, 1, 9, 10, 7, 8, 4, 5, 11, 3, 6}}};
  Shell shell;
  for (const Case& each : cases) {
    INFO(each.layout);
    const Sound input = noises(each.order.size(), 10007);
    encode_to_file(shell, source_of(shell, input, each.mask) +
                              "mdaenc frame-rate=30000/1001 program-uri=urn:example:show");
    CHECK(largest_difference(shell.render("out.mda --layout " + each.layout),
                             channels_of(input, each.order)) == 0);
  }
  const std::string dump = shell.ok("mdadump out.mda --json").out;
  CHECK(contains(dump, "urn:example:show"));
  CHECK(contains(dump, "8008"));  // Where the sixth frame starts.

  const Sound quad = noises(4, 5000);
  encode_to_file(shell, source_of(shell, quad, "0x33") + "mdaenc");
  CHECK(largest_difference(channels_of(shell.render("out.mda --layout 5.1"), {0, 1, 4, 5}), quad) ==
        0);
}

TEST_CASE("channels without positions are objects in front") {
  Shell shell;
  const Sound input = noises(3, 5000);
  encode_to_file(shell, source_of(shell, input, "0") + "mdaenc");
  Signal sum(5000);
  for (std::size_t n = 0; n < sum.size(); ++n)
    sum[n] = input.channels[0][n] + input.channels[1][n] + input.channels[2][n];
  const Sound heard = shell.render("out.mda --layout 5.1");
  CHECK(largest_difference(heard.channels[2], sum) < rounding);
  CHECK(rms(heard.channels[0]) < rounding);
}

TEST_CASE("every sample format is kept exactly") {
  Shell shell;
  Sound input = noises(2, 3000, 16);
  input.sample_rate = 96000;
  for (const std::string format : {"S16LE", "S24_32LE", "S32LE", "F32LE", "F64LE"}) {
    INFO(format);
    encode_to_file(shell, source_of(shell, input, "3") +
                              "audioconvert dithering=none ! audio/x-raw,format=" + format +
                              " ! mdaenc");
    const Sound heard = shell.render("out.mda");
    CHECK(heard.sample_rate == 96000);
    CHECK(largest_difference(heard, input) == 0);
  }
}

TEST_CASE("through random loss, what is left keeps its channel, level and time") {
  Shell shell;
  const Sound input = noises(6, 200 * frame_length + 1000);
  const std::string source = source_of(shell, input, "0x3F");
  for (const std::string parser : {"", "mdaparse ! "}) {
    const std::string lossy = "mdaenc ! identity drop-probability=0.3 ! " + parser;
    const Sound heard = launch_to_wav(shell, source + lossy + "mdadec layout=5.1");
    // 60 are expected, and these bounds are over seven standard deviations away.
    const std::size_t lost = lost_frames(heard, input).size();
    CHECK(lost > 10);
    CHECK(lost < 110);
  }
}

TEST_CASE("frames that vanish with no gap event are just those that are silent") {
  Shell shell;
  const Sound input = noises(2, 30 * frame_length);
  const std::set<std::size_t> dropped = {0, 1, 5, 7, 20, 21, 22, 23, 28};
  for (const std::string elements : {"mdadec name=next", "mdaparse name=next ! mdadec"}) {
    Pipeline pipeline(
        shell, source_of(shell, input, "3") + "mdaenc ! " + elements + " ! fakesink name=out");
    pipeline.before_buffers("next", [&dropped](GstElement* /*element*/, std::size_t frame) {
      return !dropped.contains(frame);
    });
    REQUIRE(pipeline.play());
    check_seamless(pipeline.received(), 0, 1200 * GST_MSECOND);
    CHECK(lost_frames(pipeline.received().sound, input) == dropped);
  }
}

TEST_CASE("audio that is lost before the encoder becomes silence") {
  Shell shell;
  const Sound input = noises(2, 100 * frame_length);
  shell.write("in.wav", input);
  shell.ok("tail -c " + std::to_string(input.length() * 6) + " in.wav > in.raw");
  encode_to_file(shell,
                 "filesrc location=in.raw blocksize=11520 ! queue ! rawaudioparse pcm-format=s24le "
                 "sample-rate=48000 ! identity drop-probability=0.3 ! mdaenc");
  CHECK(!lost_frames(shell.render("out.mda"), input).empty());
}

TEST_CASE("the input can change its channels, in one valid stream") {
  Shell shell;
  const Sound first = noises(2, 5000);
  const Sound second{{noise(7000, 9)}};
  shell.write("first.wav", first);
  shell.write("second.wav", second);
  encode_to_file(shell,
                 "filesrc location=first.wav ! wavparse ! join. filesrc location=second.wav ! "
                 "wavparse ! join. concat name=join ! mdaenc");
  const Sound heard = shell.render("out.mda --layout 5.1");
  CHECK(heard.length() == 12000);
  CHECK(largest_difference(channels_of(part_of(heard, 0, 5000), {0, 1}), first) == 0);
  CHECK(largest_difference(channels_of(part_of(heard, 5000, 7000), {2}), second) < rounding);
}

TEST_CASE("a seek passes through the encoder, which starts a frame there") {
  Shell shell;
  const Sound input = noises(2, 48000);
  shell.write("in.wav", input);
  Pipeline pipeline(shell,
                    "filesrc location=in.wav ! wavparse ! mdaenc ! mdadec ! fakesink name=out");
  pipeline.seek(0.51, 0.9);
  REQUIRE(pipeline.play());
  CHECK(largest_difference(pipeline.received().sound, part_of(input, 24480, 18720)) == 0);
  check_seamless(pipeline.received(), 510 * GST_MSECOND, 900 * GST_MSECOND);
}

TEST_CASE("times of arrival place a stream, but their jitter and repeats do not move it") {
  Shell shell;
  shell.write("in.wav", noises(1, 10 * frame_length));
  shell.ok("mdaenc in.wav -o in.mda");
  const std::string stream = shell.text("in.mda");
  const Decoded decoded = decode_all(std::as_bytes(std::span(stream)));
  struct Arrival {
    std::size_t frame;
    GstClockTime arrives_ms;
    GstClockTime plays_ms;
  };
  const Arrival arrivals[] = {{0, 1000, 1000}, {1, 1070, 1040}, {3, 1125, 1120}, {3, 1126, 1126},
                              {4, 1160, 1166}, {5, 3000, 3000}, {6, 3030, 3040}};
  Pipeline pipeline(shell,
                    "appsrc name=in format=time caps=audio/x-mda ! mdaparse ! fakesink name=out");
  GstElement* source = gst_bin_get_by_name(GST_BIN(pipeline.get()), "in");
  gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
  GstFlowReturn flow = GST_FLOW_OK;
  for (const Arrival& arrival : arrivals) {
    const Stream& frame = decoded.frames.at(arrival.frame);
    GstBuffer* buffer = gst_buffer_new_allocate(nullptr, frame.size(), nullptr);
    gst_buffer_fill(buffer, 0, frame.data(), frame.size());
    GST_BUFFER_PTS(buffer) = arrival.arrives_ms * GST_MSECOND;
    g_signal_emit_by_name(source, "push-buffer", buffer, &flow);
    gst_buffer_unref(buffer);
  }
  g_signal_emit_by_name(source, "end-of-stream", &flow);
  gst_object_unref(source);
  REQUIRE(pipeline.play());
  const Received received = pipeline.received();
  REQUIRE(received.buffers.size() == std::size(arrivals));
  for (std::size_t i = 0; i < std::size(arrivals); ++i)
    CHECK(received.buffers[i].time == arrivals[i].plays_ms * GST_MSECOND);
}

TEST_CASE("the encoder adds a frame of latency, and the decoder none") {
  Shell shell;
  const auto latency_of = [&shell](const std::string& elements) {
    Pipeline pipeline(shell, "audiotestsrc is-live=true num-buffers=4 ! audio/x-raw,rate=48000 ! " +
                                 elements + " ! fakesink sync=true");
    REQUIRE(pipeline.play());
    GstQuery* query = gst_query_new_latency();
    GstClockTime least = 0;
    REQUIRE(gst_element_query(pipeline.get(), query));
    gst_query_parse_latency(query, nullptr, &least, nullptr);
    gst_query_unref(query);
    return least;
  };
  CHECK(latency_of("mdaenc frame-rate=50/1 ! mdaparse ! mdadec") ==
        latency_of("identity") + 20 * GST_MSECOND);
}

}  // namespace
}  // namespace mda::test
