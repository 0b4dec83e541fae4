// Which channel is which: every test gives each channel its own noise, and listens for it.
#include <doctest/doctest.h>
#include <sndfile.h>

#include <bit>

#include "adm/masters.hpp"

namespace mda::test {
namespace {

struct Stems : Shell {
  /// Writes channel i of the mix as names[i].wav, and returns the names last first, for a shell.
  std::string write_stems(const Sound& mix, const std::vector<std::string>& names) const {
    std::string arguments;
    for (std::size_t i = 0; i < names.size(); ++i) {
      write(names[i] + ".wav", Sound{{mix.channels[i]}});
      arguments.insert(0, "'" + names[i] + ".wav' ");
    }
    return arguments;
  }

  void write_with_track_names(const Sound& mix, const std::vector<std::string>& names) const {
    std::string tracks;
    for (std::size_t i = 0; i < names.size(); ++i) {
      tracks += fmt::format(
          "<TRACK><CHANNEL_INDEX>{0}</CHANNEL_INDEX><INTERLEAVE_INDEX>{0}</INTERLEAVE_INDEX>"
          "<NAME>{1}</NAME></TRACK>",
          i + 1, names[i]);
    }
    write("in.wav", mix);
    write("in.wav",
          wave_of(text("in.wav").substr(12) +
                  riff_chunk("iXML", "<BWFXML><TRACK_LIST>" + tracks + "</TRACK_LIST></BWFXML>")));
  }

  static Sound reordered(const Sound& mix, const std::vector<std::size_t>& order) {
    Sound result;
    for (const std::size_t channel : order) result.channels.push_back(mix.channels[channel]);
    return result;
  }

  const Sound six = noises(6, 2400);
};

TEST_CASE_FIXTURE(Stems, "split-mono stems become one bed, in the usual spellings") {
  const std::vector<std::vector<std::string>> spellings = {
      {"a.L", "a.R", "a.C", "a.LFE", "a.Ls", "a.Rs"},
      {"b_FL", "b_FR", "b_FC", "b_LFE", "b_BL", "b_BR"},
      {"c Left", "c Right", "c Center", "c Sub", "c Left Surround", "c Right Surround"},
      {"d_01_l", "d_02_r", "d_03_c", "d_04_lf", "d_05_ls", "d_06_rs"},
      {"Mix_B_L", "Mix_B_R", "Mix_B_C", "Mix_B_LFE", "Mix_B_Ls", "Mix_B_Rs"},
      {"f_L_24bit", "f_R_24bit", "f_C_24bit", "f_LFE_24bit", "f_Ls_24bit", "f_Rs_24bit"},
      {"L-e", "R-e", "C-e", "LFE-e", "SL-e", "SR-e"}};
  for (const std::vector<std::string>& names : spellings) {
    INFO(names[0]);
    const std::string said = ok("mdaenc -fo m.mda " + write_stems(six, names)).err;
    CHECK(contains(said, "a 5.1 bed"));
    CHECK(contains(said, "by the names of the files"));
    CHECK(largest_difference(render("m.mda --layout 5.1"), six) == 0);
  }
}

TEST_CASE_FIXTURE(Stems, "beside rear surrounds, Ls and Rs are the sides") {
  const Sound mix = noises(8, 2400);
  ok("mdaenc -o m.mda --layout 7.1 " +
     write_stems(mix, {"m.L", "m.R", "m.C", "m.LFE", "m.Lrs", "m.Rrs", "m.Ls", "m.Rs"}));
  CHECK(largest_difference(render("m.mda --layout 7.1"), mix) == 0);
}

TEST_CASE_FIXTURE(Stems, "a missing or a short stem is a warning") {
  write_stems(six, {"m.L", "m.R", "m.C", "m.LFE", "m.Ls"});
  CHECK(contains(ok("mdaenc m.*.wav -o m.mda").err, "has Ls but not its twin"));
  write("m.R.wav", Sound{{part_of(six.channels[1], 0, 1000)}});
  CHECK(contains(ok("mdaenc m.L.wav m.R.wav -fo m.mda").err, "m.R.wav: this is shorter"));
  CHECK(largest_difference(render("m.mda").channels[0], six.channels[0]) == 0);
}

TEST_CASE_FIXTURE(Stems, "iXML track names tell film order from SMPTE order") {
  write_with_track_names(reordered(six, {0, 2, 1, 4, 5, 3}), {"L", "C", "R", "Ls", "Rs", "LFE"});
  CHECK(contains(ok("mdaenc in.wav -o m.mda").err, "by its iXML track names"));
  CHECK(largest_difference(render("m.mda --layout 5.1"), six) == 0);
  encode("entities: [{type: bed, audio: in.wav}]");
  CHECK(largest_difference(render("scene.mda --layout 5.1"), six) == 0);
}

TEST_CASE_FIXTURE(Shell,
                  "a render that has no mask names its channels, and so comes back the same") {
  Sound quiet;
  for (unsigned i = 0; i < 24; ++i) quiet.channels.push_back(noise(2400, i, 24, 0.05));
  write("all.wav", quiet);
  ok("mdaenc all.wav --layout 22.2 -o all.mda");
  for (const std::string layout : {"0+7+0", "2+5+0", "4+5+1", "3+7+0", "4+9+0", "9.1.6", "22.2"}) {
    INFO(layout);
    ok("mdadec all.mda --format f32 -fo r.wav --layout " + layout);
    ok("sox -V1 r.wav -n");
    CHECK(contains(ok("mdaenc r.wav -fo r.mda").err, "by its iXML track names"));
    CHECK(largest_difference(render("r.mda --layout " + layout), sound("r.wav")) < 1e-6);
  }
}

TEST_CASE_FIXTURE(Stems, "Wave64 has iXML track names too") {
  std::string xml = "<BWFXML><TRACK_LIST>";
  for (const char* name : {"L", "C", "R", "Ls", "Rs", "LFE"})
    xml += fmt::format("<TRACK><NAME>{}</NAME></TRACK>", name);
  xml += "</TRACK_LIST></BWFXML>";
  write("in.w64", reordered(six, {0, 2, 1, 4, 5, 3}), SF_FORMAT_W64 | SF_FORMAT_PCM_24);
  std::string file = text("in.w64");
  file += "iXML" + file.substr(28, 12);
  append_little_endian(file, 24 + xml.size(), 8);
  write("in.w64", file + xml);
  ok("mdaenc in.w64 -o m.mda");
  CHECK(largest_difference(render("m.mda --layout 5.1"), six) == 0);
}

TEST_CASE_FIXTURE(Stems, "a letter of the title is no part of a label") {
  const Sound pair = reordered(six, {0, 1});
  write_with_track_names(pair, {"Mix B L", "Mix B R"});
  for (const std::string& input :
       {write_stems(pair, {"Take_B.L", "Take_B.R"}), std::string("in.wav")}) {
    ok("mdaenc --strict -fo m.mda " + input);
    CHECK(largest_difference(reordered(render("m.mda --layout 5.1"), {0, 1}), pair) == 0);
  }
}

TEST_CASE_FIXTURE(Stems, "names that contradict a guess are a warning") {
  write_with_track_names(noises(8, 100), {"L", "C", "R", "Ls", "Rs", "LFE", "Lt", "Rt"});
  fails("mdaenc in.wav --strict -o m.mda", 1, "track 2 is called \"C\", but plays as R");
}

TEST_CASE_FIXTURE(Stems, "track names that are not channels are a note, and decide nothing") {
  write_with_track_names(six, {"Boom", "Lav 1", "Lav 2", "Plant", "Mix", "Cue"});
  CHECK(contains(ok("mdaenc in.wav -o m.mda").err, "iXML"));
  CHECK(largest_difference(render("m.mda --layout 5.1"), six) == 0);
}

TEST_CASE_FIXTURE(Stems, "9.1.6 is built in, and an unknown label in a list is named") {
  const Sound mix = noises(16, 2400);
  write("in.wav", mix);
  ok("mdaenc in.wav --layout 9.1.6 -o m.mda");
  const Sound heard = render("m.mda --layout 9.1.6");
  CHECK(largest_difference(heard, mix) == 0);
  write("in.wav", noises(3, 100));
  fails("mdaenc in.wav --layout L,R,Xyz -o x.mda", 2, "Xyz");
}

TEST_CASE_FIXTURE(Stems, "Opus mapping family 2 is Ambisonics, as a file and in a scene") {
  const Signal wave = tone(24000, 440, 0.25);
  write("left.wav", Sound{{wave, wave, Signal(wave.size()), Signal(wave.size())}});
  ok("ffmpeg -v error -i left.wav -c:a libopus -mapping_family 2 -b:a 512k left.opus");
  ok("mdaenc left.wav --hoa ambix -o wanted.mda");
  const Sound wanted = render("wanted.mda --layout 5.1");
  CHECK(contains(ok("mdaenc left.opus -o m.mda").err, "by its Opus mapping family"));
  encode("entities: [{type: hoa, audio: left.opus}]");
  for (const std::string stream : {"m.mda", "scene.mda"}) {
    const Sound heard = render(stream + " --layout 5.1");
    for (std::size_t channel = 0; channel < 6; ++channel)
      CHECK(std::abs(rms(heard.channels[channel]) - rms(wanted.channels[channel])) < 0.005);
  }
}

TEST_CASE_FIXTURE(Stems, "an AmbiX adaptor matrix is applied") {
  const auto big_endian = [](std::uint64_t value, int bytes) {
    std::string text;
    while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
    return text;
  };
  // The file holds X and W, and the matrix makes W, Y, Z and X of them.
  std::string body = "IEM.AT/AMBIX/XML" + big_endian(4, 4) + big_endian(2, 4);
  for (const float gain : {0.0F, 1.0F, 0.0F, 0.0F, 0.0F, 0.0F, 0.5F, 0.0F})
    body += big_endian(std::bit_cast<std::uint32_t>(gain), 4);
  write("in.caf", reordered(six, {0, 1}), SF_FORMAT_CAF | SF_FORMAT_PCM_24);
  std::string file = text("in.caf");
  constexpr std::size_t after_description = 52;
  write("in.caf", file.insert(after_description, "uuid" + big_endian(body.size(), 8) + body));
  CHECK(contains(ok("mdaenc in.caf -o m.mda").err, "by its AmbiX adaptor matrix"));
  const Sound wanted{{six.channels[1], Signal(2400), Signal(2400), scaled(six.channels[0], 0.5)}};
  CHECK(largest_difference(render("m.mda --layout ambix1"), wanted) < 1e-3);
}

}  // namespace
}  // namespace mda::test
