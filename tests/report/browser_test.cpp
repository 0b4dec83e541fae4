#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "report/programs.hpp"

namespace mda::test {
namespace {

struct Browser : Shell {
  /// Opens the page with tests/report/driver.js after it, and returns what `steps` returns.
  nlohmann::json drive(const std::string& steps) const {
    write("driven.html", text("report.html") + "<script>" +
                             read_text(source_path("tests/report/driver.js")) +
                             "drive(async () => {" + steps + "});</script>");
    const std::string dom =
        ok(std::string("'" MDA_CHROMIUM "' ") + (geteuid() == 0 ? "--no-sandbox " : "") +
           "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
           "--disable-component-update --disable-sync "
           "--user-data-dir=profile --virtual-time-budget=5000 --dump-dom "
           "\"file://$PWD/driven.html\"")
            .out;
    const std::size_t start = dom.rfind("<pre>") + 5;
    return nlohmann::json::parse(dom.substr(start, dom.find("</pre>", start) - start));
  }
};

/// The views have a radius of 100, with y downwards. One unit is about 0.6 degrees.
void check_place(const nlohmann::json& place, double azimuth, double elevation) {
  INFO(place.dump());
  const double a = azimuth * std::numbers::pi / 180;
  const double e = elevation * std::numbers::pi / 180;
  const double wanted[] = {std::sin(a) * std::cos(e), -std::cos(a) * std::cos(e),
                           std::sin(a) * std::cos(e), -std::sin(e)};
  for (int i = 0; i < 4; ++i) CHECK(std::abs(place.at(i).get<double>() - 100 * wanted[i]) < 1);
}

TEST_CASE_FIXTURE(Browser,
                  "the slider, the keys and Play move an object to where the stream says it is") {
  write_short_program(*this);
  ok("mdadump scene.mda --html report.html");
  const nlohmann::json seen = drive(R"(
    const places = [0.2, 1, 2, 2.7].map(seconds => (slide(seconds), place(20)));
    slide(1.49);
    press('ArrowRight', true);
    const keyed = [one('#clock').textContent, place(20), one('.entity[data-id="20"] .now').textContent];
    one('#play').click();
    await new Promise(done => setTimeout(done, 500));
    one('#play').click();
    return {places, keyed, played: [Number(one('#time').value), place(20)], verdict: one('#verdict').textContent,
            name: encodeURIComponent(one('.entity[data-id="20"] .name').firstChild.textContent),
            images: document.images.length, loaded: performance.getEntriesByType('resource').length,
            extents: document.querySelectorAll('.extent:not([d=""])').length};)");
  INFO(seen.dump());
  CHECK(seen["places"][0].is_null());
  check_place(seen["places"][1], -60, 15);
  check_place(seen["places"][2], 0, 45);
  CHECK(seen["places"][3].is_null());
  CHECK(seen["keyed"][0] == "0:01.50 / 0:03.00");
  check_place(seen["keyed"][1], -30, 30);
  CHECK(seen["keyed"][2] == "−30° · 30° · −18 dB");
  const double played = seen["played"][0];
  CHECK(played > 1.5);
  check_place(seen["played"][1], -90 + 60 * (played - 0.5), 30 * (played - 0.5));
  CHECK(seen["verdict"] == "Valid");
  CHECK(seen["name"] == "%3C%2Fscript%3E%3Cimg%20src%3Dx%20onerror%3Dalert(1)%3E%20%26%20%3C!--");
  CHECK(seen["images"] == 0);
  CHECK(seen["loaded"] == 0);
  CHECK(seen["extents"] == 2);
}

TEST_CASE_FIXTURE(Browser, "a finding leads to its frame") {
  write_short_program(*this);
  REQUIRE(run("mdadump damaged.mda --html report.html").status == 1);
  const nlohmann::json seen = drive(
      "one('#findings button').click(); return ['#verdict', '#findings button', '#clock'].map(id "
      "=> one(id).textContent);");
  CHECK(seen[0].get<std::string>().starts_with("Not valid"));
  CHECK(seen[1] == "Frame 25");
  CHECK(seen[2] == "0:01.00 / 0:03.00");
}

TEST_CASE_FIXTURE(
    Browser, "two hours of 128 moving objects take under 5 MB, and are still in the right places") {
  write_two_hours(*this);
  ok("mdadump long.mda --html report.html");
  CHECK(text("report.html").size() < 5'000'000);
  const nlohmann::json seen = drive(
      "slide(5120); return [place(7), place(127), document.querySelectorAll('.entity').length];");
  check_place(seen[0], 4000 + 7, 7);
  check_place(seen[1], 4000 + 127, 7);
  CHECK(seen[2] == 128);
}

}  // namespace
}  // namespace mda::test
