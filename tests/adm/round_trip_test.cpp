// MDA to ADM and back.
#include <sndfile.h>

#include <cmath>
#include <map>

#include "adm/masters.hpp"
#include "flow/timeline/path.hpp"
#include "mda/codec.hpp"
#include "model/wire_codes.hpp"

namespace mda::test {
namespace {

/// All that a stream says of one entity.
struct History {
  using Codes = std::array<int, 6>;  ///< The azimuth first.
  struct State {
    std::size_t begin = 0;
    Codes codes{};
    std::string words;
  };
  std::map<std::size_t, State> slices;  ///< By their ends.
  std::map<std::size_t, std::int32_t> samples;
};

History::Codes wire_codes_of(const Motion& motion) {
  return {AzimuthCode::nearest({motion.azimuth}).value().code,
          ElevationCode::nearest({motion.elevation}).value().code,
          RadiusCode::nearest(motion.radius).value().code,
          ExtentCode::nearest({motion.aperture}).value().code,
          ExtentCode::nearest({motion.divergence}).value().code,
          GainCode::nearest({motion.gain}).value().code};
}

std::string words_for(const Entity& entity) {
  std::string words = fmt::format("type {}", entity.body.index());
  if (const auto* group = find_extension<GroupExtension>(entity.extensions)) {
    words += fmt::format(" {} {}", group->kind.value_or(""),
                         group->bed.value_or(BedParameters{}).configuration.value_or(""));
  }
  if (const auto* hoa = std::get_if<HoaObject>(&entity.body))
    words += fmt::format(" {}", int{hoa->order});
  if (const auto* hoa = std::get_if<HoaChannel>(&entity.body))
    words += fmt::format(" {} {}", hoa->number.value_or(-1), hoa->normalization.value_or(uri::n3d));
  if (const auto* object = std::get_if<Object>(&entity.body)) {
    words += fmt::format(" {} {}", object->coherent.value_or(true),
                         object->content_kind.value_or(Label{}).uri());
    for (const ChannelException& exception : object->channel_exceptions) {
      for (const ChannelGain& gain : exception.gains)
        words += fmt::format(" {}", gain.channel.uri());
    }
  }
  return words;
}

/// Entities go by their names and those of their parents, since ids are not kept.
class Histories {
 public:
  explicit Histories(const std::vector<std::byte>& stream) {
    Decoder decoder;
    decoder.push(stream);
    decoder.finish();
    while (decoder.next() == Decoder::Step::frame) {
      const Frame& frame = decoder.frame();
      if (now_ == 0) first_sample = frame.offset;
      for (const Slice& slice : frame.slices) {
        add(frame, slice.entities, slice.duration, "", false);
        now_ += slice.duration;
      }
    }
  }

  std::map<std::string, History> by_path;
  std::uint64_t first_sample = 0;

 private:
  void add(const Frame& frame, List<Entity> entities, std::size_t duration,
           const std::string& parent, bool is_switch) {
    for (std::size_t i = 0; i < entities.size(); ++i) {
      const Entity& entity = entities[i];
      std::string& name = names_[entity.id];
      if (!name_of(entity).empty()) name = name_of(entity);
      const std::string path =
          fmt::format("{}/{}{}", parent, name, name.empty() || is_switch ? std::to_string(i) : "");
      History& history = by_path[path];
      history.slices[now_ + duration] = {now_, {}, words_for(entity)};
      add(frame, members_of(entity), duration, path, std::holds_alternative<Switch>(entity.body));
      const Source* source = source_of(entity);
      if (source == nullptr) continue;
      history.slices[now_ + duration].codes = wire_codes_of(motion_of(entity));
      std::vector<std::int32_t> samples(duration);
      for (const Asset& asset : frame.assets) {
        if (asset.id == source->asset) read_samples(asset, source->offset.value_or(0), samples);
      }
      for (std::size_t n = 0; n < duration; ++n) history.samples[now_ + n] = samples[n];
    }
  }

  std::map<std::uint32_t, std::string> names_;
  std::size_t now_ = 0;
};

struct RoundTrip : Masters {
  void expect_kept(const std::string& scene, std::size_t entities) const {
    encode(scene);
    ok("mdadec scene.mda --to adm -fo adm.wav; mdaenc adm.wav -fo back.mda --verify;"
       "mdadump --check --strict back.mda");
    const Histories before(read_bytes(path("scene.mda")));
    const Histories after(read_bytes(path("back.mda")));
    CHECK(after.first_sample == before.first_sample);
    REQUIRE(before.by_path.size() == entities);
    CHECK(after.by_path.size() == entities);
    for (const auto& entry : before.by_path) {
      INFO(entry.first);
      REQUIRE(after.by_path.contains(entry.first));
      expect_alike(entry.second, after.by_path.at(entry.first));
    }
  }

  static void expect_alike(const History& before, const History& after) {
    CHECK((before.samples == after.samples));
    for (const auto& slice : before.slices) {
      INFO("at sample ", slice.first);
      const auto found = after.slices.lower_bound(slice.first);
      REQUIRE((found != after.slices.end() && found->second.begin < slice.first));
      CHECK(found->second.words == slice.second.words);
      for (std::size_t i = 0; i < slice.second.codes.size(); ++i) {
        INFO("code ", i);
        CHECK(std::abs(std::remainder(found->second.codes[i] - slice.second.codes[i],
                                      i == 0 ? 4096 : 1e9)) <= 1);
      }
    }
  }
};

TEST_CASE_FIXTURE(RoundTrip, "audio, codes, names and structure come back, at times off any grid") {
  const std::string scene = R"(firstSample: 172800007
frameRate: 24
entities:
- {type: bed, name: 'M & <E> "x"', audio: six.wav, layout: '5.1', content: music}
- {type: bed, name: Quiet, audio: six.wav, layout: '5.1', gain: -7.25, start: 0.0010208}
- type: switch
  name: Language
  members:
  - {name: English, audio: six.wav, channel: 1, gain: -6, content: dialog}
  - {name: Français, audio: six.wav, channel: 2, azimuth: 40, aperture: 20, divergence: 120, content: dialog}
- type: group
  name: Birds
  members:
  - {name: Lark, audio: six.wav, channel: 3, start: 0.0123125, duration: 0.0300208, radius: 0.3, aperture: 5}
  - {type: group, name: Nest, members: [{name: Chick, audio: six.wav, channel: 4, coherent: false, gain: 25}]}
- {type: lfe, name: Rumble, audio: six.wav, channel: 5, start: 0.0000208, gain: -100}
- name: Bee
  audio: six.wav
  channel: 6
  start: 0.0071042
  path:
  - {time: 0, azimuth: -170}
  - {time: 0.0200208, azimuth: 110, elevation: 90, radius: 2, aperture: 180}
  - {time: 0.0200208, azimuth: 0, elevation: -45, gain: -20}
  - {time: 0.06, radius: 0, aperture: 33, divergence: 180, gain: -.inf}
- {name: Blink, audio: six.wav, channel: 1, changes: [{time: 0.0110208, active: false}, {time: 0.05, active: true, azimuth: 9}]}
)";
  write("six.wav", noises(6, length));
  expect_kept(scene, 24);
  Sound fine = noises(6, 2 * length, 32);
  fine.sample_rate = 96000;
  write("six.wav", fine, SF_FORMAT_WAV | SF_FORMAT_PCM_32);
  expect_kept(scene, 24);
}

TEST_CASE_FIXTURE(RoundTrip, "every extent comes back at every distance") {
  std::string scene = "entities:\n- name: A\n  audio: in.wav\n  channel: 1\n  changes:\n";
  for (int i = 1; i < 256; ++i) {
    scene += fmt::format(
        "  - {{time: {}, aperture: {}, divergence: {}, radius: {}, azimuth: {}}}\n", i / 3000.0,
        i * 180.0 / 255, i * 37 % 181, i % 3 == 0 ? 1 : i % 21 / 10.0, i * 7 % 360);
  }
  expect_kept(scene, 1);
}

TEST_CASE_FIXTURE(RoundTrip,
                  "HOA comes back in each of ADM's normalisations, and others play alike") {
  write("four.wav", noises(4, 480));
  for (const std::string normalization : {"SN3D", "N3D", "FuMa"})
    expect_kept(
        "entities: [{type: hoa, name: Air, audio: four.wav, normalization: " + normalization + "}]",
        5);
  CHECK(largest_difference(render("adm.wav --layout 5.1"), render("scene.mda --layout 5.1")) <
        1e-6);
  encode("entities: [{type: hoa, audio: four.wav, normalization: N2D}]");
  CHECK(largest_difference(render("scene.mda --layout 5.1 --renderer ear"),
                           render("scene.mda --layout 5.1")) < 1e-6);
}

TEST_CASE_FIXTURE(Masters, "MDA to ADM and back plays the same, and keeps names and switches") {
  write("six.wav", noises(6, 4800));
  encode(
      "entities:\n- {type: bed, name: 'M & <E>', audio: six.wav, layout: '5.1'}\n"
      "- type: switch\n  members:\n  - {name: English, audio: in.wav, channel: 1, gain: -6}\n"
      "  - {name: French, audio: in.wav, channel: 2, azimuth: 40, aperture: 20, divergence: 120}\n"
      "- audio: in.wav\n  channel: 1\n  start: 0.0123125\n  radius: 0.5\n"
      "  path: [{time: 0, azimuth: -30}, {time: 0.05, azimuth: 110, elevation: 30}]");
  ok("mdadec scene.mda --to adm -o - | mdaenc - -o back.mda; mdadump --check --strict back.mda");
  CHECK(contains(ok("mdadump back.mda").out, "M & <E>"));
  for (const std::string options : {" --layout 7.1.4", " --layout 5.1 --select French"})
    CHECK(largest_difference(render("back.mda" + options), render("scene.mda" + options)) == 0);
  ok("mdaenc six.wav -o six.mda");
  CHECK(largest_difference(render("six.mda --renderer ear --layout 5.1"), sound("six.wav")) == 0);
}

}  // namespace
}  // namespace mda::test
