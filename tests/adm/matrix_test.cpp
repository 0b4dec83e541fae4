// The Matrix type, in each of its uses.
#include "adm/beds.hpp"

namespace mda::test {
namespace {

std::string coefficient(const std::string& digits, const std::string& attributes) {
  return fmt::format("<coefficient {}>AC_{}</coefficient>", attributes, digits);
}

std::string matrix_channel(const std::string& digits, const std::string& coefficients,
                           const std::string& output = "") {
  std::string inside = "<matrix>" + coefficients + "</matrix>";
  if (!output.empty())
    inside += "<outputChannelFormatIDRef>AC_" + output + "</outputChannelFormatIDRef>";
  return adm_channel(digits, adm_block(inside));
}

std::string pack_link(const std::string& role, const std::string& id) {
  return fmt::format("<{0}PackFormatIDRef>{1}</{0}PackFormatIDRef>", role, id);
}

struct Matrices : Beds {
  /// From stereo to stereo. The left output has these coefficients, and the right is the left
  /// input.
  void make_direct(const std::string& coefficients) const {
    make_object("AP_00021001",
                adm_pack("AP_00021001", {"00021001", "00021002"}, from_stereo + to_stereo) +
                    matrix_channel("00021001", coefficients, "00010001") +
                    matrix_channel("00021002", coefficient("00010001", ""), "00010002"));
  }

  /// AP_00021001 encodes stereo as M = (L + R) / 2 and S = (L - R) / 2, with S 0.51 samples late.
  /// AP_00021002 decodes it as L = M + S and R = M - S, with S 0.51 samples later again in R.
  [[nodiscard]] std::string mid_side(bool encoder_names_decoder) const {
    const std::string half = R"(gain="0.5" )";
    const std::string late = R"(delay="0.010625" )";
    const std::string decoder = encoder_names_decoder ? pack_link("decode", "AP_00021002") : "";
    const std::string encoder = encoder_names_decoder ? "" : pack_link("encode", "AP_00021001");
    const std::string mid = coefficient("00021001", "");
    return adm_pack("AP_00021001", {"00021001", "00021002"}, from_stereo + decoder) +
           adm_pack("AP_00021002", {"00021003", "00021004"}, to_stereo + encoder) +
           matrix_channel("00021001",
                          coefficient("00010001", half) + coefficient("00010002", half)) +
           matrix_channel("00021002", coefficient("00010001", half + late) +
                                          coefficient("00010002", late + R"(gain="-0.5")")) +
           matrix_channel("00021003", mid + coefficient("00021002", ""), "00010001") +
           matrix_channel("00021004", mid + coefficient("00021002", late + R"(phase="180")"),
                          "00010002");
  }

  struct Term {
    std::size_t track;
    double gain;
    std::size_t delay = 0;
  };

  [[nodiscard]] Signal sum_of(const std::vector<Term>& terms) const {
    Signal sum(length);
    for (const Term& term : terms) {
      for (std::size_t n = term.delay; n < length; ++n)
        sum[n] += term.gain * tracks.channels[term.track][n - term.delay];
    }
    return sum;
  }

  std::string from_stereo = pack_link("input", "AP_00010002");
  std::string to_stereo = pack_link("output", "AP_00010002");
};

TEST_CASE_FIXTURE(Matrices, "a direct matrix has gains, signs and delays, from any start") {
  make_tracks({"00010001", "00010002"}, "AP_00021001");
  make_direct(coefficient("00010001", R"(gain="-20" gainUnit="dB")") +
              coefficient("00010002", R"(gain="-0.75" delay="50")"));
  const Sound wanted{{sum_of({{0, 0.1}, {1, -0.75, 2400}}), tracks.channels[0]}};
  expect("0+2+0", wanted, 2e-7);
  const Sound end{{part_of(wanted.channels[0], 4320, 480), part_of(wanted.channels[1], 4320, 480)}};
  CHECK(largest_difference(render("m.wav --start 0.09"), end) < 2e-7);
  CHECK(largest_difference(render("m.wav --start 0.09 --renderer vbap"), end) < 2e-7);
}

TEST_CASE_FIXTURE(Matrices, "a mix beyond full scale is not clipped on its way through MDA") {
  make_tracks({"00010001", "00010002"}, "AP_00021001");
  make_direct(coefficient("00010001", R"(gain="4")") + coefficient("00010002", R"(gain="3")"));
  expect("0+2+0", {{sum_of({{0, 4}, {1, 3}}), tracks.channels[0]}}, 2e-6);
}

TEST_CASE_FIXTURE(Matrices, "tracks may be yet to encode, encoded, or decoded already") {
  for (const bool encoder_names_decoder : {false, true}) {
    make_tracks({"00010001", "00010002"}, "AP_00021001");
    make_object("AP_00021002", mid_side(encoder_names_decoder));
    const Sound through_both{{sum_of({{0, 0.5}, {1, 0.5}, {0, 0.5, 1}, {1, -0.5, 1}}),
                              sum_of({{0, 0.5}, {1, 0.5}, {0, -0.5, 2}, {1, 0.5, 2}})}};
    expect("0+2+0", through_both, 5e-7);
    make(adm_of(mid_side(encoder_names_decoder)), chna);
    expect("0+2+0", through_both, 5e-7);
  }
  make_tracks({"00021002", "00021001"}, "AP_00021002");
  make_object("AP_00021002", mid_side(false));
  expect("0+2+0", {{sum_of({{1, 1}, {0, 1}}), sum_of({{1, 1}, {0, -1, 1}})}}, 5e-7);
  make_tracks({"00021004", "00021003"}, "AP_00021002");
  make_object("AP_00021002", mid_side(false));
  expect("0+2+0", routed(2, {1, 0}));
}

TEST_CASE_FIXTURE(Matrices, "a matrix that cannot be applied is refused with the cause") {
  make_tracks({"00010001", "00010002"}, "AP_00021001");
  const std::pair<std::string, std::string> cases[] = {
      {coefficient("00010001", R"(phase="90")"), "a Matrix with a phase shift"},
      {coefficient("00010001", R"(gainVar="clev")"), "a variable coefficient"},
      {coefficient("00010001", R"(delay="-1")"), "a Matrix delay outside 0 to 1000 ms"},
      {coefficient("00010003", ""), "AC_00010003: a matrix takes it as an input"},
      {coefficient("00021001", ""), "AC_00021001: a matrix takes it as an input"}};
  for (const auto& [coefficients, cause] : cases) {
    make_direct(coefficients);
    fails("mdadec m.wav -o a.wav", 1, cause);
  }
}

}  // namespace
}  // namespace mda::test
