// The loudspeakers of DTS's 7.1.4 and 5.1.4 rooms, in the order of its renderer's outputs.
#pragma once

#include <string>

namespace mda::test {

inline std::string dts_room(const std::string& name) {
  std::string text = "v 3\nc smooth 1\ne tag:dts.com,2015:dtsx:channel-layout:" + name + "\n";
  int channel = 0;
  const auto add = [&](const std::string& label, const std::string& angles,
                       const std::string& uri) {
    text += "s " + label + " " + std::to_string(channel++) + " " + angles + " " + uri + "\n";
  };
  const auto smpte = [](const std::string& digit) {
    return "urn:smpte:ul:060E2B34.0401010D.0302010" + digit + ".00000000";
  };
  add("L", "-30 0", smpte("1"));
  add("C", "0 0", smpte("3"));
  add("R", "30 0", smpte("2"));
  if (name == "7.1.4") {
    add("LSS", "-90 0", smpte("7"));
    add("RSS", "90 0", smpte("8"));
    add("LRS", "-150 0", smpte("9"));
    add("RRS", "150 0", smpte("A"));
  } else {
    add("LS", "-110 0", smpte("5"));
    add("RS", "110 0", smpte("6"));
  }
  add("LFE", "0 0", smpte("4"));
  const std::string dts = "tag:dts.com,2015:dtsx:channel:";
  add("LFH", "-24.79 35.99", dts + "LFH");
  add("RFH", "24.79 35.99", dts + "RFH");
  add("LRH", "-155.21 35.99", dts + "LRH");
  add("RRH", "155.21 35.99", dts + "RRH");
  return text + "w LFE\n";
}

}  // namespace mda::test
