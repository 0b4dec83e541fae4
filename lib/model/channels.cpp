#include "model/channels.hpp"

#include <algorithm>

#include "model/text.hpp"

namespace mda {
namespace {

// clang-format off
constexpr Channel channel_table[] = {
    {"M+030", {-30}, {0}, "L", "urn:smpte:ul:060E2B34.0401010D.03020101.00000000"},
    {"M-030", {30}, {0}, "R", "urn:smpte:ul:060E2B34.0401010D.03020102.00000000"},
    {"M+000", {0}, {0}, "C", "urn:smpte:ul:060E2B34.0401010D.03020103.00000000"},
    {"LFE1", {-45}, {-30}, "LFE", "urn:smpte:ul:060E2B34.0401010D.03020104.00000000"},
    {"LFE2", {45}, {-30}, "", "urn:itu:bs:2051:0:speaker:LFE2"},
    {"M+110", {-110}, {0}, "Ls", "urn:smpte:ul:060E2B34.0401010D.03020105.00000000"},
    {"M-110", {110}, {0}, "Rs", "urn:smpte:ul:060E2B34.0401010D.03020106.00000000"},
    {"M+090", {-90}, {0}, "Lss", "urn:smpte:ul:060E2B34.0401010D.03020107.00000000"},
    {"M-090", {90}, {0}, "Rss", "urn:smpte:ul:060E2B34.0401010D.03020108.00000000"},
    {"M+135", {-135}, {0}, "Lrs", "urn:smpte:ul:060E2B34.0401010D.03020109.00000000"},
    {"M-135", {135}, {0}, "Rrs", "urn:smpte:ul:060E2B34.0401010D.0302010A.00000000"},
    {"M+SC", {-15}, {0}, "Lc", "urn:smpte:ul:060E2B34.0401010D.0302010B.00000000"},
    {"M-SC", {15}, {0}, "Rc", "urn:smpte:ul:060E2B34.0401010D.0302010C.00000000"},
    {"M+060", {-60}, {0}, "Lw", "urn:itu:bs:2051:0:speaker:M+060"},
    {"M-060", {60}, {0}, "Rw", "urn:itu:bs:2051:0:speaker:M-060"},
    {"M+180", {180}, {0}, "Cs", "urn:itu:bs:2051:0:speaker:M+180"},
    {"U+045", {-45}, {30}, "Ltf", "urn:itu:bs:2051:0:speaker:U+045",
     {"tag:dts.com,2015:dtsx:channel:LFH"}},
    {"U-045", {45}, {30}, "Rtf", "urn:itu:bs:2051:0:speaker:U-045",
     {"tag:dts.com,2015:dtsx:channel:RFH"}},
    {"U+030", {-30}, {30}, "", "urn:itu:bs:2051:0:speaker:U+030",
     {"tag:dts.com,2015:dtsx:channel:LFH", "http://dts.com/mda/channels#LH"}},
    {"U-030", {30}, {30}, "", "urn:itu:bs:2051:0:speaker:U-030",
     {"tag:dts.com,2015:dtsx:channel:RFH", "http://dts.com/mda/channels#RH"}},
    {"U+000", {0}, {30}, "", "urn:itu:bs:2051:0:speaker:U+000", {"http://dts.com/mda/channels#CH"}},
    {"U+090", {-90}, {30}, "Lts", "urn:itu:bs:2051:0:speaker:U+090",
     {"http://dts.com/mda/channels#TSL"}},
    {"U-090", {90}, {30}, "Rts", "urn:itu:bs:2051:0:speaker:U-090",
     {"http://dts.com/mda/channels#TSR"}},
    {"U+135", {-135}, {30}, "Ltr", "urn:itu:bs:2051:0:speaker:U+135",
     {"tag:dts.com,2015:dtsx:channel:LRH"}},
    {"U-135", {135}, {30}, "Rtr", "urn:itu:bs:2051:0:speaker:U-135",
     {"tag:dts.com,2015:dtsx:channel:RRH"}},
    {"U+110", {-110}, {30}, "", "urn:itu:bs:2051:0:speaker:U+110",
     {"tag:dts.com,2015:dtsx:channel:LRH", "http://dts.com/mda/channels#LHS"}},
    {"U-110", {110}, {30}, "", "urn:itu:bs:2051:0:speaker:U-110",
     {"tag:dts.com,2015:dtsx:channel:RRH", "http://dts.com/mda/channels#RHS"}},
    {"U+180", {180}, {30}, "", "urn:itu:bs:2051:0:speaker:U+180"},
    {"UH+180", {180}, {45}, "", "urn:itu:bs:2051:0:speaker:UH+180"},
    {"T+000", {0}, {90}, "", "urn:itu:bs:2051:0:speaker:T+000", {"http://dts.com/mda/channels#TS"}},
    {"B+000", {0}, {-30}, "", "urn:itu:bs:2051:0:speaker:B+000"},
    {"B+045", {-45}, {-30}, "", "urn:itu:bs:2051:0:speaker:B+045"},
    {"B-045", {45}, {-30}, "", "urn:itu:bs:2051:0:speaker:B-045"},
};
// clang-format on

using Names = std::array<std::string_view, 2>;
constexpr Names mono_names = {"urn:itu:bs:775:3:pack:mono_(0+1+0)"};
constexpr Names stereo_names = {"urn:itu:bs:2051:0:pack:stereo_(0+2+0)",
                                "tag:dts.com,2020:dtsx:channel-layout:2.0"};
constexpr Names names_5_1 = {"urn:smpte:ul:060E2B34.0401010D.03020201.00000000",
                             "urn:itu:bs:2051:0:pack:5.1_(0+5+0)"};
constexpr Names names_7_1 = {"urn:smpte:ul:060E2B34.0401010D.03020202.00000000"};
constexpr Names names_5_1_2 = {"urn:itu:bs:2051:0:pack:7.1top_(2+5+0)"};
constexpr Names names_5_1_4 = {"urn:itu:bs:2051:0:pack:9.1_5.1.4_(4+5+0)",
                               "tag:dts.com,2015:dtsx:channel-layout:5.1.4"};
constexpr Names names_7_1_4 = {"tag:dts.com,2015:dtsx:channel-layout:7.1.4"};
constexpr Names names_22_2 = {"urn:itu:bs:2051:0:pack:22.2_(9+10+3)"};
constexpr std::string_view channels_22_2 =
    "Lw Rw C LFE1 Lrs Rrs L R Cs LFE2 Lss Rss Ltf Rtf U+000 T+000 Ltr Rtr Lts Rts U+180 B+000 "
    "B+045 B-045";

// WAV puts the rear pair before the side pair, and BS.2051 after it.
constexpr StandardLayout layout_table[] = {
    {"mono", "C", mono_names, 0x4},
    {"stereo", "L R", stereo_names, 0x3},
    {"5.1", "L R C LFE Ls Rs", names_5_1, 0x3F},
    {"7.1", "L R C LFE Lrs Rrs Lss Rss", names_7_1, 0x63F},
    {"5.1.2", "L R C LFE Ls Rs U+030 U-030", names_5_1_2, 0x503F},
    {"5.1.4", "L R C LFE Ls Rs U+030 U-030 U+110 U-110", names_5_1_4, 0x2D03F},
    {"7.1.2", "L R C LFE Lrs Rrs Lss Rss Lts Rts", {"urn:x-mdatools:layout:7.1.2"}, 0x563F},
    {"7.1.4", "L R C LFE Lrs Rrs Lss Rss Ltf Rtf Ltr Rtr", names_7_1_4, 0x2D63F},
    // In the order of Dolby's and Apple's tools. A WAV mask has no bits for some of these.
    {"9.1.6",
     "L R C LFE Lss Rss Lrs Rrs Lw Rw Ltf Rtf Lts Rts Ltr Rtr",
     {"urn:x-mdatools:layout:9.1.6"}},
    {"22.2", channels_22_2, names_22_2},
    {"0+2+0", "L R", stereo_names},
    {"0+5+0", "L R C LFE Ls Rs", names_5_1},
    {"2+5+0", "L R C LFE Ls Rs U+030 U-030", names_5_1_2},
    {"4+5+0", "L R C LFE Ls Rs U+030 U-030 U+110 U-110", names_5_1_4},
    {"4+5+1",
     "L R C LFE Ls Rs U+030 U-030 U+110 U-110 B+000",
     {"urn:itu:bs:2051:0:pack:10.1_(4+5+1)"}},
    {"3+7+0",
     "C L R Ltf Rtf Lss Rss Lrs Rrs UH+180 LFE1 LFE2",
     {"urn:itu:bs:2051:0:pack:10.2_(3+7+0)"}},
    {"4+9+0",
     "L R C LFE Lss Rss Lrs Rrs Ltf Rtf Ltr Rtr Lc Rc",
     {"urn:itu:bs:2051:0:pack:13.1_(4+9+0)"}},
    {"9+10+3", channels_22_2, names_22_2},
    {"0+7+0", "L R C LFE Lss Rss Lrs Rrs", names_7_1},
    {"4+7+0", "L R C LFE Lss Rss Lrs Rrs Ltf Rtf Ltr Rtr", names_7_1_4},
};

template <class T, std::size_t Size, class Predicate>
const T* first_where(const T (&table)[Size], const Predicate& predicate) {
  const T* found = std::find_if(table, table + Size, predicate);
  return found != table + Size ? found : nullptr;
}

}  // namespace

bool Channel::is_named_by(std::string_view other) const noexcept {
  if (other.starts_with(itu_speaker_prefix)) return other.substr(itu_speaker_prefix.size()) == name;
  return same_uri(uri, other);
}

bool Channel::answers_to(std::string_view other) const noexcept {
  return is_named_by(other) || (!other.empty() && (other == dts_uris[0] || other == dts_uris[1]));
}

std::span<const Channel> all_channels() noexcept {
  return channel_table;
}

const Channel* channel_called(std::string_view name) noexcept {
  return first_where(channel_table, [name](const Channel& channel) {
    return equal_ignoring_case(channel.name, name) ||
           (!name.empty() && equal_ignoring_case(channel.short_name, name));
  });
}

const Channel* channel_with_uri(std::string_view uri) noexcept {
  return first_where(channel_table,
                     [uri](const Channel& channel) { return channel.answers_to(uri); });
}

const Label* routed_label(const Object& object) noexcept {
  for (const ChannelException& exception : object.channel_exceptions) {
    if (exception.target.is_null() && exception.gains.size() == 1)
      return &exception.gains[0].channel;
  }
  return nullptr;
}

const Channel* routed_channel(const Object& object) noexcept {
  const Label* label = routed_label(object);
  return label != nullptr ? channel_with_uri(label->uri()) : nullptr;
}

bool is_lfe_uri(std::string_view uri) noexcept {
  return first_where(channel_table, [uri](const Channel& channel) {
           return channel.is_lfe() && channel.is_named_by(uri);
         }) != nullptr;
}

ChannelList StandardLayout::channels() const noexcept {
  ChannelList list;
  for (std::string_view rest = channel_names; !rest.empty();) {
    const std::string_view first = rest.substr(0, rest.find(' '));
    list.items[list.count++] = channel_called(first);
    rest.remove_prefix(std::min(first.size() + 1, rest.size()));
  }
  return list;
}

bool StandardLayout::answers_to(std::string_view soundfield) const noexcept {
  return !soundfield.empty() &&
         (same_uri(soundfields[0], soundfield) || same_uri(soundfields[1], soundfield));
}

std::span<const StandardLayout> standard_layouts() noexcept {
  return layout_table;
}

const StandardLayout* layout_called(std::string_view name) noexcept {
  return first_where(layout_table, [name](const StandardLayout& layout) {
    return equal_ignoring_case(layout.name, name);
  });
}

const StandardLayout* layout_with_soundfield(std::string_view uri) noexcept {
  return first_where(layout_table,
                     [uri](const StandardLayout& layout) { return layout.answers_to(uri); });
}

}  // namespace mda
