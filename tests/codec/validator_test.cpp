// Each rule is broken alone, in a stream and before the Encoder.
#include <doctest/doctest.h>

#include <functional>
#include <set>

#include "bits/arena.hpp"
#include "bits/byte_buffer.hpp"
#include "codec/field_list.hpp"
#include "codec/from_model.hpp"
#include "codec/wire.hpp"
#include "mda/ssl/writer.hpp"
#include "model/drc_curves.hpp"
#include "support/hex.hpp"
#include "support/streams.hpp"

namespace mda::test {
namespace {

constexpr Label left{"urn:itu:bs:2051:0:speaker:M+030"};
constexpr std::string_view stereo = "urn:itu:bs:2051:0:pack:stereo_(0+2+0)";

/// A valid frame, to be broken.
struct Draft {
  Arena arena;
  std::vector<std::byte> audio = std::vector<std::byte>(13, std::byte{1});
  std::vector<Asset> assets = {{1, Encoding::pcm24, PackedAudio{audio.data(), 12}}};
  std::vector<Entity> entities = {{1, Object{{1}}}};
  std::vector<Slice> slices = {{4}};
  std::vector<Extension> extensions = {ProgramExtension{}};
  Frame frame{"urn:example:a", 48000, 0, 4};
  Profile profile = Profile::none;
  Limits limits;

  Object& object() { return std::get<Object>(entities[0].body); }
  ProgramExtension& program() { return std::get<ProgramExtension>(extensions[0]); }
  template <class T>
  List<T> list(std::initializer_list<T> items) {
    const auto copy = arena.copy_array(std::vector<T>(items));
    return copy;
  }
  void extend(const Extension& extension) { entities[0].extensions = list({extension}); }
  void hoa(std::int8_t order, std::initializer_list<HoaChannel> channels, List<float> matrix = {}) {
    std::vector<Entity> members;
    for (const HoaChannel& channel : channels)
      members.push_back({static_cast<std::uint32_t>(10 + members.size()), channel});
    const auto kept = arena.copy_array(members);
    entities[0].body = HoaObject{order, matrix, kept};
  }
  const Frame& done() {
    slices[0].entities = entities;
    frame.extensions = extensions;
    frame.assets = assets;
    frame.slices = slices;
    return frame;
  }
};

/// Writes the frame with no validation, after `edit` has had its way with the syntax.
Stream unchecked(const Frame& frame, const std::function<void(syntax::Frame&)>& edit = {}) {
  struct : ssl::ByteProducer {
    void produce(std::byte*, unsigned) noexcept override {}
  } no_planar_audio;
  Arena arena;
  Reporter reporter(nullptr, Reporter::Mode::encoding);
  syntax::Frame syntax = from_model(frame, arena, reporter).frame;
  if (edit) edit(syntax);
  ByteBuffer buffer(1 << 20);
  Stream stream;
  append(stream, wire::write(syntax, buffer, no_planar_audio).bytes);
  return stream;
}

/// The codes found, without those that only say what became of a spoiled frame.
std::string codes_in(const Stream& stream, Profile profile = Profile::none,
                     const Limits& limits = {}) {
  const Findings findings = decode_all(stream, {limits, true, profile}).findings;
  std::string codes;
  for (const std::string& code : std::set(findings.codes.begin(), findings.codes.end())) {
    if (code != "bytes-skipped" && code != "no-frame") codes += (codes.empty() ? "" : " ") + code;
  }
  return codes;
}

void expect(const std::string& code, const std::function<void(Draft&)>& breaking,
            bool is_error = true) {
  CAPTURE(code);
  Draft draft;
  breaking(draft);
  CHECK(codes_in(unchecked(draft.done()), draft.profile, draft.limits) == code);
  Findings findings;
  CHECK(Encoder({draft.limits, draft.profile, &findings}).encode(draft.frame).empty() == is_error);
  CHECK(findings.has(code));
}

/// Such a frame is still written, and still plays.
void expect_warning(const std::string& code, const std::function<void(Draft&)>& breaking) {
  expect(code, breaking, false);
  Draft draft;
  breaking(draft);
  CHECK(decode_all(unchecked(draft.done())).length == draft.frame.duration);
}

Stream valid_stream(std::uint64_t offset = 0, std::uint32_t rate = 48000) {
  Draft draft;
  draft.frame.offset = offset;
  draft.frame.sample_rate = rate;
  return unchecked(draft.done());
}

/// The valid stream with one run of bytes replaced.
Stream patched(const std::string& from, const std::string& to) {
  std::string hex = to_hex(valid_stream());
  REQUIRE(hex.rfind(from) != std::string::npos);
  return from_hex(hex.replace(hex.rfind(from), from.size(), to));
}

TEST_CASE("the draft itself is valid") {
  CHECK(codes_in(valid_stream()) == "");
}

TEST_CASE("packets") {
  const std::string slice = "02020004";
  CHECK(codes_in(patched(slice, "020100")) == "packet-overrun");
  CHECK(codes_in(patched(slice, "0280020004")) == "noncanonical-length");
  CHECK(codes_in(patched(slice, slice + "7f8700000080" + std::string(256, '1'))) ==
        "reserved-bits");
  CHECK(codes_in(patched(slice, "8002020004")) == "noncanonical-label");
  CHECK(codes_in(patched("0320c000000043", "031d0043")) == "noncanonical-integer");
  CHECK(codes_in(patched("000100", "010100")) == "nonzero-padding");
  expect("kind-not-local", [](Draft& d) {
    d.frame.unparsed = d.arena.make(Unparsed{{}, {}, d.list<UnknownPacket>({{{"urn:a"}}})});
  });
  expect("extension-name-not-uri", [](Draft& d) { d.extend(UnknownExtension{{"\x01", 0}}); });
  expect("invalid-utf8", [](Draft& d) { d.extend(NameExtension{"caf\xe9"}); });
  expect("invalid-uri", [](Draft& d) { d.object().content_kind = Label{"no scheme"}; });
  constexpr Label local{"\x05", Label::local_kind};
  expect_warning("label-not-uri", [&](Draft& d) { d.object().content_kind = local; });
  expect_warning("label-not-uri", [&](Draft& d) {
    d.object().position_exceptions = d.list<PositionException>({{local}});
  });
  expect_warning("label-not-uri", [&](Draft& d) {
    d.object().channel_exceptions =
        d.list<ChannelException>({{{}, d.list<ChannelGain>({{local}})}});
  });
}

TEST_CASE("frames") {
  const auto edited = [](const std::function<void(syntax::FrameHeaderPacket&)>& edit) {
    return codes_in(
        unchecked(Draft().done(), [&](syntax::Frame& f) { edit(f.frame_header_packet); }));
  };
  CHECK(edited([](auto& h) { h.bitstream_version = 4; }) == "bitstream-version");
  CHECK(edited([](auto& h) { h.program_namespace.uri = ssl::bytes<"urn:other">; }) ==
        "program-namespace");
  CHECK(edited([](auto& h) {
          h.program_namespace.uri = ssl::bytes<"http://mdaif.org/core/1.0/">;
        }) == "");
  CHECK(edited([](auto& h) { h.sample_rate.uri = ssl::bytes<"urn:fast">; }) == "sample-rate-label");
  CHECK(edited([](auto& h) { h.crc.reset(); }) == "crc-absent");
  CHECK(codes_in(patched("0100", "")) == "frame-cut-short");
  expect("program-uri-length",
         [](Draft& d) { d.frame.program_uri = d.arena.copy_text("urn:" + std::string(61, 'a')); });
  expect("sample-rate-unusual", [](Draft& d) { d.frame.sample_rate = 44100; });
  expect("frame-duration", [](Draft& d) { d.frame.duration = 5; });
  CHECK(codes_in(patched("0100", "04000100")) == "packet-order");

  Stream flipped = valid_stream();
  flipped[40] ^= std::byte{1};
  CHECK(codes_in(flipped) == "crc-mismatch");
  CHECK(codes_in(joined({valid_stream(), valid_stream(4, 96000)})) == "sample-rate-changed");
  CHECK(codes_in(joined({valid_stream(), valid_stream(3)})) == "frame-overlap");
  CHECK(codes_in(joined({valid_stream(), valid_stream(5)})) == "frame-gap");
  CHECK(codes_in(joined({valid_stream(), valid_stream(5 + 600 * 48000)})) == "splice");
  CHECK(codes_in(valid_stream(UINT64_MAX - 3)) == "");
  expect_warning("frame-offset-wraps", [](Draft& d) { d.frame.offset = UINT64_MAX - 2; });
}

TEST_CASE("assets") {
  expect("asset-id-repeated", [](Draft& d) { d.assets.push_back(d.assets[0]); });
  expect("asset-partial-sample",
         [](Draft& d) { std::get<PackedAudio>(d.assets[0].samples).size = 13; });
  expect("asset-missing", [](Draft& d) { d.object().source.asset = 2; });
  expect("asset-too-short", [](Draft& d) { d.object().source.offset = 1; });
  expect(
      "asset-encoding-unknown", [](Draft& d) { d.assets[0] = {1, Encoding::other, {}, {"urn:a"}}; },
      false);
}

TEST_CASE("entities") {
  expect("entity-in-empty-slice", [](Draft& d) { d.slices[0].duration = d.frame.duration = 0; });
  expect("id-repeated",
         [](Draft& d) { d.entities.push_back({2, Group{d.list({d.entities[0]})}}); });
  expect("id-changes-type",
         [](Draft& d) { d.slices = {{2}, {2, d.list<Entity>({{1, Lfe{{1}}}})}}; });
  expect("switch-empty", [](Draft& d) { d.entities[0].body = Switch{}; });
  CHECK(codes_in(patched("0100", "06000100")) == "start-end-unpaired");
  CHECK(codes_in(patched("0100", "0505c0000000800100")) == "start-end-unpaired");
  expect("exception-target-repeated", [](Draft& d) {
    d.object().channel_exceptions = d.list<ChannelException>({{}});
    d.object().position_exceptions = d.list<PositionException>({{{std::string_view("\0", 1), 0}}});
  });
  expect("exception-channel-repeated", [](Draft& d) {
    d.object().channel_exceptions =
        d.list<ChannelException>({{{}, d.list<ChannelGain>({{left}, {left}})}});
  });
  expect(
      "lfe-in-exception",
      [](Draft& d) {
        const auto gains = d.list<ChannelGain>({{{"urn:itu:bs:2051:0:speaker:LFE1"}}});
        d.object().channel_exceptions = d.list<ChannelException>({{{}, gains}});
      },
      false);

  const Stream reserved = unchecked(Draft().done(), [](syntax::Frame& f) {
    const auto& packet =
        f.slices[0].slice->items[0].entity->object_fragment->object_fragment_packet;
    const_cast<syntax::ObjectFragmentPacket&>(packet).position =
        syntax::Position{.elevation = 2047};
  });
  CHECK(codes_in(reserved) == "elevation-reserved");
  CHECK(decode_all(reserved).frames.size() == 1);
}

TEST_CASE("broadcast extensions") {
  expect("program-extension-missing",
         [](Draft& d) { d.extensions.clear(), d.extend(ObjectExtension{}); });
  expect("extension-misplaced", [](Draft& d) { d.extend(GroupExtension{}); });
  expect("extension-repeated", [](Draft& d) { d.extensions.push_back(d.extensions[0]); });
  expect("loudness-range",
         [](Draft& d) { d.program().target_loudness = Loudness{d.list({-36.0F})}; });
  expect("loudness-units", [](Draft& d) { d.extend(EntityExtension{Loudness{{}, uri::dbtp}}); });
  expect("interactivity-with-exception", [](Draft& d) {
    d.extend(ObjectExtension{Interactivity{}});
    d.object().position_exceptions = d.list<PositionException>({{}});
  });
  expect("snap-range", [](Draft& d) { d.extend(ObjectExtension{.snap = 129 / 128.0F}); });
  expect("dialog-fraction-range",
         [](Draft& d) { d.extend(ObjectExtension{.dialog_fraction = 128 / 127.0F}); });
  expect("bed-members", [](Draft& d) {
    d.entities[0] = {2, Group{d.list({d.entities[0]})}};
    d.extend(GroupExtension{uri::bed, BedParameters{stereo}});
  });
  expect("drc-point-range", [](Draft& d) {
    d.program().drc =
        Drc{d.list<DrcProfile>({{"urn:a", DrcCurve{uri::lufs, d.list<DrcPoint>({{{-62}, {0}}})}}})};
  });
  expect("complexity-exceeded", [](Draft& d) { d.program().complexity = Complexity{0}; });
  expect("complexity-exceeded", [](Draft& d) { d.program().complexity = Complexity{{}, 5}; });
  expect("complexity-exceeded",
         [](Draft& d) { d.hoa(0, {}), d.program().complexity = Complexity{{}, {}, false}; });
  Draft overstated;
  overstated.program().complexity = Complexity{2};
  CHECK(codes_in(unchecked(overstated.done())) == "complexity-overstated");
}

TEST_CASE("a loudness needs a value, wherever it is") {
  expect_warning("loudness-empty", [](Draft& d) { d.program().target_loudness = Loudness{}; });
  expect_warning("loudness-empty", [](Draft& d) { d.extend(EntityExtension{Loudness{}}); });
  expect_warning("loudness-empty", [](Draft& d) {
    d.program().loudness = d.list<LoudnessProfile>({{.range = Loudness{{}, uri::lu}}});
  });
}

TEST_CASE("a DRC profile needs a curve whose inputs rise, or a known name") {
  for (const float second : {-50.0F, -10.0F}) {
    expect_warning("drc-curve-unordered", [second](Draft& d) {
      const auto points = d.list<DrcPoint>({{{-10}, {-30}}, {{second}, {-5}}});
      d.program().drc = Drc{d.list<DrcProfile>({{"urn:a", DrcCurve{uri::lufs, points}}})};
    });
  }
  const auto codes_for = [](const DrcProfile& profile) {
    Draft draft;
    draft.program().drc = Drc{{&profile, 1}};
    CHECK(!Encoder().encode(draft.done()).empty());
    return codes_in(unchecked(draft.done()));
  };
  CHECK(codes_for({"urn:example:film"}) == "drc-curve-missing");
  CHECK(codes_for({"urn:example:film-light"}) == "");
  for (const DrcProfile& profile : ready_made_drc_profiles) CHECK(codes_for(profile) == "");
}

TEST_CASE("a lock can be on any entity, and the rest of its extension only on an object") {
  const auto group_with = [](Draft& d, const ObjectExtension& extension) {
    d.entities[0] = {2, Group{d.list({d.entities[0]})}};
    d.extend(extension);
  };
  Draft locked;
  group_with(locked, {.lock = Lock{}});
  CHECK(codes_in(unchecked(locked.done())) == "");
  expect("extension-misplaced", [&](Draft& d) { group_with(d, {}); });
  expect("extension-misplaced", [&](Draft& d) { group_with(d, {.lock = Lock{}, .priority = 1}); });
  expect("extension-misplaced",
         [](Draft& d) { d.extensions.emplace_back(ObjectExtension{.lock = Lock{}}); });
}

TEST_CASE("an unknown broadcast extension needs the programme extension too") {
  static constexpr UnknownExtension later{{"http://mdaif.org/bpx/1.0/extension/later"}};
  expect_warning("broadcast-extension-unannounced", [](Draft& d) { d.extensions = {later}; });
  expect_warning("broadcast-extension-unannounced", [](Draft& d) {
    d.extensions.clear();
    d.extend(later);
  });
  Draft announced;
  announced.extend(later);
  CHECK(codes_in(unchecked(announced.done())) == "");
}

TEST_CASE("HOA") {
  expect("hoa-member", [](Draft& d) { d.entities[0].body = HoaChannel{{1}, 0}; });
  expect("hoa-member",
         [](Draft& d) { d.entities[0] = {2, HoaObject{1, {}, d.list({d.entities[0]})}}; });
  expect("hoa-order", [](Draft& d) { d.hoa(-1, {}); });
  expect("hoa-channel-number", [](Draft& d) { d.hoa(1, {{{1}, 4}}); });
  expect("hoa-channel-number", [](Draft& d) { d.hoa(1, {{{1}, 2}, {{1}, 2}}); });
  expect("hoa-channel-number", [](Draft& d) { d.hoa(1, {{{1}}}); });
  expect("hoa-matrix-size", [](Draft& d) { d.hoa(0, {{{1}}}, d.list({1.0F, 1.0F})); });
  expect("hoa-normalization", [](Draft& d) { d.hoa(1, {{{1}, 0, "urn:a"}}); });
  expect("hoa-fuma-order", [](Draft& d) { d.hoa(4, {{{1}, 0, uri::fuma}}); });
}

TEST_CASE("profiles") {
  const auto add_objects = [](Draft& d, std::uint32_t total) {
    for (std::uint32_t id = 2; id <= total; ++id) d.entities.push_back({id, Object{{1}}});
  };
  expect("profile-objects", [&](Draft& d) { d.profile = Profile::baseline, add_objects(d, 5); });
  expect("profile-objects", [&](Draft& d) { d.profile = Profile::main, add_objects(d, 17); });
  expect("profile-objects", [&](Draft& d) { d.profile = Profile::high, add_objects(d, 27); });
  expect("profile-radius", [](Draft& d) {
    d.profile = Profile::d_cinema, d.object().position = Position{.radius = 0.5F};
  });

  Draft alternatives;
  add_objects(alternatives, 30);
  const std::vector<Entity> members = alternatives.entities;
  alternatives.entities = {{100, Switch{members}}};
  CHECK(codes_in(unchecked(alternatives.done()), Profile::baseline) == "");
}

TEST_CASE("limits") {
  const auto nest = [](Draft& d, std::uint32_t depth) {
    for (std::uint32_t i = 0; i < depth; ++i)
      d.entities[0] = {2 + i, Group{d.list({d.entities[0]})}};
  };
  expect("limit-nesting", [&](Draft& d) { nest(d, 65); });
  expect("limit-nesting", [&](Draft& d) { nest(d, 200); });
  expect("limit-hoa-order", [](Draft& d) { d.hoa(16, {}); });
  expect("limit-frame-bytes", [](Draft& d) { d.limits.frame_bytes = 200; });
  expect("limit-metadata-bytes", [](Draft& d) { d.limits.metadata_bytes = 400; });
  expect("limit-entities-per-slice", [](Draft& d) {
    for (std::uint32_t id = 2; id <= 4097; ++id) d.entities.push_back({id, Lfe{{1}}});
  });
  Draft deep;
  nest(deep, 64);
  CHECK(codes_in(unchecked(deep.done())) == "");
}

TEST_CASE("a finding gives the byte of its packet") {
  Draft draft;
  draft.entities.push_back({7, Switch{}});
  const Stream stream = unchecked(draft.done());
  const std::vector<FieldRow> rows = list_fields(stream);
  const auto row =
      std::find_if(rows.begin(), rows.end(), [](const FieldRow& r) { return r.name == "switch"; });
  CHECK(
      decode_all(stream, {.validate = true})
          .findings.lines.at(0)
          .starts_with("frame 0, byte " + std::to_string(row->bit_offset / 8) + ", id 7, fMember"));
}

TEST_CASE("the Encoder refuses what the stream cannot hold, and is unchanged by it") {
  Findings findings;
  Encoder encoder({.diagnostics = &findings});
  Draft draft;
  draft.object().aperture = Degrees{181};
  CHECK(encoder.encode(draft.done()).empty());
  CHECK(findings.lines.at(0).starts_with(
      "frame 0, id 1, fAperture: the stream cannot hold this value: 181"));
  draft.entities[0].body = Lfe{{1}};
  CHECK(!encoder.encode(draft.done()).empty());
  CHECK(encoder.encode(draft.done()).empty());
  CHECK(findings.has("frame-overlap"));
  CHECK(encoder.encode(UnknownPacket{{"\x03", 0}}).empty());
  CHECK(findings.has("kind-not-unknown"));
}

}  // namespace
}  // namespace mda::test
