// Small ADM files, put together from pieces that a test can vary.
#pragma once

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "audio/riff.hpp"
#include "audio/wav_writer.hpp"
#include "tools/shell.hpp"

namespace mda::test {

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE_MESSAGE(contains(text, from), from);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

inline std::string riff_chunk(const std::string& id, const std::string& contents) {
  return chunk_header(id, contents.size()) + contents + std::string(contents.size() % 2, '\0');
}

inline std::string wave_of(const std::string& chunks) {
  return chunk_header("RIFF", chunks.size() + 4) + "WAVE" + chunks;
}

/// Puts ATU_0000000n on a track. By default it is the channel and pack of formats(n).
inline std::string chna_entry(int n, char track, const std::string& ids = "") {
  return std::string{track, 0} + fmt::format("ATU_{:08x}", n) +
         (ids.empty() ? fmt::format("AC_0003100{0}_00AP_0003100{0}", n) : ids) + '\0';
}

inline std::string chna_of(const std::string& entries) {
  const std::string spare_slot(40, '\0');
  const auto count = static_cast<char>(entries.size() / 40);
  return riff_chunk("chna", std::string{count, 0, count, 0} + entries + spare_slot);
}

inline std::string id_ref(const std::string& element, const std::string& id) {
  return fmt::format("<audio{0}Ref>{1}</audio{0}Ref>", element, id);
}

inline std::string at_azimuth(int degrees) {
  return fmt::format(R"(<position coordinate="azimuth">{}</position>)", degrees);
}

inline std::string adm_block(const std::string& inside, const std::string& attributes = "") {
  return fmt::format("<audioBlockFormat {}>{}</audioBlockFormat>", attributes, inside);
}

/// Pack AP_0003100n and its one channel, of type Objects.
inline std::string formats(int n, const std::string& blocks, const std::string& attributes = "") {
  return fmt::format(
      R"(<audioPackFormat audioPackFormatID="AP_0003100{0}" {1}>{2})"
      R"(</audioPackFormat><audioChannelFormat audioChannelFormatID="AC_0003100{0}">)"
      "{3}</audioChannelFormat>",
      n, attributes, id_ref("ChannelFormatID", fmt::format("AC_0003100{}", n)), blocks);
}

/// What an object needs to play formats(n) from ATU_0000000n.
inline std::string plays(int n) {
  return id_ref("PackFormatID", fmt::format("AP_0003100{}", n)) +
         id_ref("TrackUID", fmt::format("ATU_{:08x}", n));
}

inline std::string adm_object(int n, const std::string& inside,
                              const std::string& attributes = "") {
  return fmt::format(R"(<audioObject audioObjectID="AO_100{}" {}>{}</audioObject>)", n, attributes,
                     inside);
}

inline std::string adm_of(const std::string& elements) {
  return "<audioFormatExtended>" + elements + "</audioFormatExtended>";
}

inline const std::string azimuth_30 = at_azimuth(30);
inline const std::string uid_ref = id_ref("TrackUID", "ATU_00000001");
inline const std::string plain_xml = R"(<ituADM><audioFormatExtended>
<audioProgramme audioProgrammeID="APR_1001"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001"><audioObjectIDRef>AO_100a</audioObjectIDRef></audioContent>
<audioObject audioObjectID="AO_100A" audioObjectName="Cafe"><audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef>)" +
                                     uid_ref + R"(</audioObject>
<audioPackFormat audioPackFormatID="AP_00031001"><audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef></audioPackFormat>
<audioChannelFormat audioChannelFormatID="AC_00031001">
<audioBlockFormat audioBlockFormatID="AB_1">)" +
                                     azimuth_30 + R"(</audioBlockFormat>
</audioChannelFormat></audioFormatExtended></ituADM>)";

inline Signal scaled(Signal signal, double factor) {
  for (double& sample : signal) sample *= factor;
  return signal;
}

/// m.wav has the two tracks of in.wav. Unless a test says otherwise, it plays the second.
struct Masters : Shell {
  static constexpr std::size_t length = 4800;

  Masters() { write("in.wav", Sound{{other, signal}}); }

  void make(const std::string& xml, const std::string& chna = chna_of(chna_entry(1, 2))) const {
    write("m.wav",
          wave_of(text("in.wav").substr(12) + (xml.empty() ? "" : riff_chunk("axml", xml)) + chna));
  }

  /// With the EAR, and through MDA, where 30° lies between two wire codes as it does from a scene.
  void expect_on_left(const Signal& wanted, const std::string& ear_input = "m.wav") {
    if (from_scene.channels.empty()) {
      write("wanted.wav", Sound{{wanted}});
      encode("entities: [{audio: wanted.wav, azimuth: -30}]");
      from_scene = render("scene.mda");
    }
    CHECK(largest_difference(render(ear_input), Sound{{wanted, Signal(length)}}) < 1e-7);
    CHECK(largest_difference(render("m.wav --renderer vbap"), from_scene) < 1e-7);
  }

  /// With both renderers, on 5.1.
  void expect_in_centre(const Signal& wanted, const std::string& options = "",
                        double tolerance = 1e-7) const {
    Sound all{std::vector(6, Signal(wanted.size()))};
    all.channels[2] = wanted;
    for (const char* renderer : {"ear ", "vbap "}) {
      INFO(std::string(renderer), options);
      CHECK(largest_difference(render("m.wav --layout 5.1 --renderer " + (renderer + options)),
                               all) < tolerance);
    }
  }

  Sound from_scene;
  Signal other = noise(length, 1);
  Signal signal = noise(length, 2);
};

}  // namespace mda::test
