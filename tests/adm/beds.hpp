// Masters of several tracks, whose channels are loudspeakers.
#pragma once

#include "adm/masters.hpp"

namespace mda::test {

struct Beds : Masters {
  /// The tracks become noise, and carry these channels of the pack, as in "00010001".
  void make_tracks(const std::vector<std::string>& channels, const std::string& pack) {
    tracks = noises(channels.size(), length);
    write("in.wav", tracks);
    uids.clear();
    std::string entries;
    int n = 0;
    for (const std::string& channel : channels) {
      uids += id_ref("TrackUID", fmt::format("ATU_{:08x}", ++n));
      entries += chna_entry(n, static_cast<char>(n), fmt::format("AC_{}_00{}", channel, pack));
    }
    chna = chna_of(entries);
  }

  /// One object plays all the tracks as that pack.
  void make_object(const std::string& pack, const std::string& elements = "") const {
    make(adm_of(adm_object(1, id_ref("PackFormatID", pack) + uids) + elements), chna);
  }

  /// Directly, and through a valid stream.
  void expect(const std::string& layout, const Sound& wanted, double tolerance = 1e-7) const {
    INFO(layout);
    CHECK(largest_difference(render("m.wav --layout " + layout), wanted) < tolerance);
    ok("mdaenc m.wav -fo m.mda --verify; mdadump --check --strict m.mda");
    CHECK(largest_difference(render("m.mda --layout " + layout), wanted) < tolerance);
  }

  /// `outputs` has the output channel of each track, from 0.
  [[nodiscard]] Sound routed(std::size_t count, const std::vector<std::size_t>& outputs) const {
    Sound all{std::vector(count, Signal(length))};
    for (std::size_t track = 0; track < outputs.size(); ++track) {
      for (std::size_t n = 0; n < length; ++n)
        all.channels[outputs[track]][n] += tracks.channels[track][n];
    }
    return all;
  }

  Sound tracks;
  std::string uids;
  std::string chna;
};

inline std::string adm_channel(const std::string& digits, const std::string& inside) {
  return fmt::format(R"(<audioChannelFormat audioChannelFormatID="AC_{}">{}</audioChannelFormat>)",
                     digits, inside);
}

inline std::string adm_pack(const std::string& id, const std::vector<std::string>& channels,
                            std::string inside = "") {
  for (const std::string& digits : channels) inside += id_ref("ChannelFormatID", "AC_" + digits);
  return fmt::format(R"(<audioPackFormat audioPackFormatID="{}">{}</audioPackFormat>)", id, inside);
}

}  // namespace mda::test
