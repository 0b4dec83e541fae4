#include <doctest/doctest.h>

#include "report/programs.hpp"

namespace mda::test {
namespace {

TEST_CASE_FIXTURE(Shell, "the page stands alone, and a name cannot end its script") {
  write_short_program(*this);
  ok("mdadump scene.mda --html a.html --strict; mdadump - --html - < scene.mda > piped.html");
  const std::string page = text("a.html");
  CHECK(page.starts_with("<!DOCTYPE html>"));
  for (const char* part : {"<link", "<script src", "url(", "@import", "</script><img", "<!--"})
    CHECK_MESSAGE(!contains(page, part), part);
  CHECK(contains(text("piped.html"), "onerror"));
}

TEST_CASE_FIXTURE(Shell,
                  "damage is reported in full with status 1, and what is not MDA leaves no page") {
  write_short_program(*this);
  CHECK(run("mdadump damaged.mda --html a.html").status == 1);
  CHECK(text("a.html").ends_with("</html>\n"));
  fails("mdadump scene.mda --html a.html", 2, "--force");
  ok("seq 5000 > text; mdadump scene.yaml --html of-scene.html");
  fails("mdadump text --html b.html", 1, "no MDA frame");
  fails("mdadump scene.mda scene.mda --html b.html", 2, "one input");
}

}  // namespace
}  // namespace mda::test
