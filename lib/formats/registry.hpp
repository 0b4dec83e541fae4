// The formats that can be read and written. A new one is a folder here and a row in registry.cpp.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "flow/conversion.hpp"
#include "flow/frames.hpp"
#include "flow/timeline/timeline.hpp"
#include "mda/layout.hpp"
#include "support/input_file.hpp"
#include "support/output_file.hpp"

namespace mda {

struct OpenRequest {
  const std::vector<InputFile>& files;  ///< Only plain audio has more than one.
  const ReadSettings& settings;
  /// Members of switches that the listener wants. A format that has its own names for them can make
  /// them the defaults, and clear this list.
  std::vector<std::string>& selections;
  Conversion& conversion;  ///< For what it cannot carry.
  Log& log;
  const Layout* played_in = nullptr;  ///< The room, if the frames are only to be played there.
  bool is_for_stream = false;         ///< The frames are to be stored as MDA.
};

struct WriteRequest {
  OutputName output;
  const WriteSettings& settings;
  const std::string& input_name;
  Log& log;
  /// Finds the input's own video rate, which takes some reading. Empty if there is no input.
  std::function<std::optional<FrameRate>()> video_rate;
  double skipped_seconds = 0;  ///< Of the input, before the range that is written.
};

struct Format {
  std::string_view name;
  std::string_view description;  ///< As in "this is ...".
  bool (*recognises)(const InputFile& file);

  // A format has one of these two. The slicer makes frames from a timeline.
  SourcePointer (*read_frames)(const OpenRequest& request);
  Timeline (*read_timeline)(const OpenRequest& request, const ImportChoices& choices);

  std::unique_ptr<Writer> (*make_writer)(const WriteRequest& request);  ///< May be null.
  bool lacks_switches = false;  ///< So its writer keeps the members that were selected.
  FrameRate usual_rate{};       ///< What its writer takes if the input keeps to none.
};

/// Tells by the contents.
[[nodiscard]] const Format& format_of(const InputFile& file);
/// Throws unless there is a format of that name which can be written.
[[nodiscard]] const Format& output_format_called(std::string_view name);
[[nodiscard]] std::vector<std::string_view> output_format_names();

}  // namespace mda
