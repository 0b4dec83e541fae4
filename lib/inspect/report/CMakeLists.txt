# The page's three files become one string.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.html page.css page.js)
file(READ page.html page)
file(READ page.css style)
file(READ page.js script)
string(REPLACE "<link rel=\"stylesheet\" href=\"page.css\">" "<style>\n${style}</style>" page "${page}")
string(REPLACE "<script src=\"page.js\"></script>" "<script>\n${script}</script>" page "${page}")
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/report_page.hpp @ONLY CONTENT
  "#pragma once\ninline constexpr char report_page[] = R\"page(@page@)page\";\n")

target_sources(mda_formats PRIVATE activity.cpp report.cpp series.cpp)
