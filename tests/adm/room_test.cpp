// Cartesian masters, converted with no options and played by the reference renderer.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "adm/masters.hpp"
#include "support/cases.hpp"

namespace mda::test {
namespace {

struct RoomMaster : Masters {
  static constexpr std::size_t step = 96;  ///< The samples of a block.

  static std::string at_place(double x, double y, double z) {
    return fmt::format(
        R"(<cartesian>1</cartesian><position coordinate="X">{}</position>)"
        R"(<position coordinate="Y">{}</position><position coordinate="Z">{}</position>)",
        x, y, z);
  }

  /// One object of a steady 0.5, with a block for each of the contents.
  void make_object(const std::vector<std::string>& contents, const std::string& more = "",
                   const std::string& attributes = "") const {
    std::string blocks;
    for (std::size_t i = 0; i < contents.size(); ++i) {
      blocks +=
          adm_block(contents[i], fmt::format(R"(rtime="00:00:{:08.5f}" duration="00:00:00.00200")",
                                             0.002 * static_cast<double>(i)));
    }
    const Signal steady(step * contents.size(), 0.5);
    write("in.wav", Sound{{steady, steady}});
    make(adm_of(adm_object(1, plays(1) + more, attributes) + formats(1, blocks)));
  }

  void make_cases(const std::string& more = "", const std::string& attributes = "") const {
    std::vector<std::string> contents;
    for (const nlohmann::json& each : cases) {
      const nlohmann::json& p = each["position"];
      std::string block = at_place(p["X"], p["Y"], p["Z"]) + "<jumpPosition>1</jumpPosition>";
      for (const char* size : {"width", "height", "depth"})
        block += fmt::format("<{0}>{1}</{0}>", size, each.value(size, 0.0));
      contents.push_back(block);
    }
    make_object(contents, more, attributes);
    ok("mdaenc m.wav -fo m.mda --verify; mdadump --check --strict m.mda");
  }

  static Signal gains_at(const Sound& sound, std::size_t block) {
    Signal gains;
    for (const Signal& channel : sound.channels)
      gains.push_back(2 * channel[block * step + step / 2]);
    return gains;
  }

  /// The largest gain difference from the EBU's renderer at each position, sorted, by its kind.
  std::map<std::string, Signal> differences_on(const std::string& layout) const {
    const Sound sound = render("m.mda --layout " + layout);
    std::map<std::string, Signal> all;
    for (std::size_t i = 0; i < cases.size(); ++i) {
      all[cases[i]["kind"]].push_back(
          largest_difference(gains_at(sound, i), cases[i]["gains"][layout].get<Signal>()));
    }
    for (auto& kind : all) std::sort(kind.second.begin(), kind.second.end());
    return all;
  }

  const std::vector<nlohmann::json> cases = read_cases("ear/room-positions.jsonl");
};

TEST_CASE_FIXTURE(RoomMaster, "every place has the EAR's gains on stereo, 5.1 and 7.1.4") {
  make_cases();
  for (const std::string layout : {"0+2+0", "0+5+0", "4+7+0"}) {
    const std::map<std::string, Signal> differences = differences_on(layout);
    REQUIRE(differences.size() == 6);
    for (const auto& kind : differences) {
      INFO(layout, " ", kind.first);
      CHECK(kind.second.back() <= 0.025);
    }
  }
}

TEST_CASE_FIXTURE(RoomMaster, "7.1, 5.1.2 and 5.1.4 are within 0.1 of the EAR") {
  make_cases();
  for (const std::string layout : {"7.1", "5.1.2", "5.1.4"}) {
    INFO(layout);
    const Sound heard = render("m.mda --layout " + layout);
    const Sound wanted = render("m.wav --layout " + layout);
    for (std::size_t i = 0; i < cases.size(); ++i)
      CHECK(largest_difference(gains_at(heard, i), gains_at(wanted, i)) <= 0.1001);
  }
}

TEST_CASE_FIXTURE(RoomMaster, "any room plays a place at its level, and ear height stays there") {
  make_cases();
  write("own.cfg", "s A 0 -40 0\ns B 1 40 0\ns C 2 -130 0\ns D 3 130 0\ns E 4 0 90\ns F 5 0 -90\n");
  for (const auto& room : {std::pair{"7.1", 8}, {"5.1.4", 6}, {"9.1.6", 10}, {"own.cfg", 4}}) {
    const Sound sound = render(std::string("m.mda --layout ") + room.first);
    for (std::size_t i = 0; i < cases.size(); ++i) {
      INFO(std::string(room.first), " ", cases[i]["position"].dump());
      const Signal gains = gains_at(sound, i);
      const auto power_from = [&gains](int first) {
        return std::inner_product(gains.begin() + first, gains.end(), gains.begin() + first, 0.0);
      };
      CHECK(std::abs(power_from(0) - 1) < 0.01);
      if (cases[i]["position"]["Z"] == 0 && cases[i]["kind"] != "sized")
        CHECK(power_from(room.second) <= 0.02);
    }
  }
}

TEST_CASE_FIXTURE(RoomMaster,
                  "an interactive object stays so, and is right on the walls of 7.1.4") {
  make_cases(R"(<audioObjectInteraction gainInteract="1"><gainInteractionRange bound="min">0.5)"
             R"(</gainInteractionRange><gainInteractionRange bound="max">2</gainInteractionRange>)"
             "</audioObjectInteraction>",
             R"(interact="1")");
  CHECK(contains(ok("mdadump --json m.mda").out, "interactiv"));
  CHECK(contains(ok("mdaenc m.wav -fo m.mda").err, "only near"));
  std::map<std::string, Signal> differences = differences_on("4+7+0");
  CHECK(differences["wall"].back() <= 0.01);
  CHECK(differences["ceiling"].back() <= 0.1);
}

TEST_CASE_FIXTURE(RoomMaster, "a Cartesian object costs one fragment of a profile") {
  make_cases();
  ok("mdaenc m.wav -fo m.mda --profile baseline; mdadump --check --strict m.mda");
  CHECK(contains(ok("mdadump m.mda").out, "up to 1 object at once"));
  CHECK(differences_on("4+7+0")["inside"].back() <= 0.025);
}

TEST_CASE_FIXTURE(RoomMaster, "a cross-fade that is cut into slices goes back to ADM as one") {
  make_object(std::vector<std::string>(50, at_place(0, 1, 0)));
  make(adm_of(
      adm_object(1, plays(1)) +
      formats(1,
              adm_block(at_place(-1, 1, 0), R"(rtime="00:00:00.0" duration="00:00:00.01")") +
                  adm_block(at_place(1, -1, 1), R"(rtime="00:00:00.01" duration="00:00:00.09")"))));
  ok("mdaenc m.wav -o m.mda; mdadec m.mda --to adm -o back.wav --strict");
  CHECK(residue(render("back.wav --layout 7.1.4"), render("m.wav --layout 7.1.4")) < -60);
}

TEST_CASE_FIXTURE(RoomMaster, "a flight along the walls and through the room is smooth") {
  std::vector<std::string> path;
  for (int i = 0; i < 400; ++i) {
    const double turn = i / 40.0;
    const double reach = std::abs(1.6 - i / 125.0);
    path.push_back(at_place(std::clamp(reach * std::sin(turn), -1.0, 1.0),
                            std::clamp(reach * std::cos(turn), -1.0, 1.0),
                            std::clamp(i / 100.0 - 2.3, 0.0, 1.0)));
  }
  make_object(path);
  ok("mdaenc m.wav -o m.mda");
  for (const std::string layout : {"stereo", "5.1", "7.1.4", "9.1.6"}) {
    INFO(layout);
    const Sound heard = render("m.mda --layout " + layout);
    double largest_step = 0;
    for (const Signal& channel : heard.channels) {
      for (std::size_t n = 1; n < channel.size(); ++n)
        largest_step = std::max(largest_step, 2 * std::abs(channel[n] - channel[n - 1]));
    }
    CHECK(largest_step < 0.005);
    if (layout != "9.1.6") CHECK(residue(heard, render("m.wav --layout " + layout)) < -30);
  }
}

TEST_CASE_FIXTURE(RoomMaster,
                  "places come back through ADM, a scene and the EAR, until one moves") {
  make_cases();
  const Sound wanted = render("m.wav --layout 5.1.4");
  ok("mdadec m.mda --to adm -o back.wav --strict; mdadec m.mda --to scene -o scene;"
     "mdaenc scene/scene.yaml -o again.mda");
  CHECK(residue(render("back.wav --layout 5.1.4"), wanted) < -60);
  CHECK(residue(render("again.mda --layout 5.1.4 --renderer ear --strict"), wanted) < -60);

  make_object({at_place(0, 1, 0)});
  ok(R"(mdaenc m.wav -fo m.mda; mdadump --json --audio m.mda > m.json)");
  nlohmann::json dump = nlohmann::json::parse(text("m.json"));
  dump["frames"][0]["slices"][0]["entities"][0]["azimuth"] = 90;
  write("m.json", dump.dump());
  CHECK(gains_at(render("m.json --layout 0+7+0 --renderer ear"), 0)[5] > 0.99);
}

}  // namespace
}  // namespace mda::test
