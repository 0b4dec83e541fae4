// From a programme to its tracks and channel formats (EBU Tech 3388, 5.2).
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formats/adm/document/document.hpp"

namespace mda::adm {

/// What the audioObjects on the way to a channel do to it.
struct Context {
  double origin = 0;  ///< Block times count from here. All are seconds into the file.
  double begin = 0;
  double end = unending;
  double gain = 1;
  ear::Coordinates polar_offset{};
  ear::Coordinates room_offset{};
  std::optional<int> importance;
  std::string_view content_kind;
  const Interaction* interaction = nullptr;
};

/// What one track adds to a channel that comes out of a Matrix.
struct MatrixTerm {
  std::size_t track = 0;
  double gain = 1;
  std::array<double, 2> delays{};  ///< Milliseconds, in the encoding and in the last matrix.
};

struct Item {
  const ChannelFormat* channel = nullptr;
  const PackFormat* pack = nullptr;  ///< The one that lists the channel.
  std::optional<std::size_t> track;  ///< Nothing for silence, and for a mix.
  std::optional<int> pack_importance;
  int acn = 0;                     ///< For HOA.
  std::string_view normalization;  ///< Likewise; a URI.
  std::vector<MatrixTerm> mix;     ///< Not empty if a Matrix makes its audio.
  bool has_sides = false;          ///< Its bed has loudspeakers on the side walls.
};

/// The channels of one pack, and of the packs nested in it.
struct AllocatedPack {
  const PackFormat* pack = nullptr;
  std::vector<Item> items;
};

/// An audioObject; or complementary ones, of which the first plays by default.
struct Branch {
  std::string id;
  std::string name;
  bool is_switch = false;
  Context context;
  std::vector<AllocatedPack> packs;
  std::vector<Branch> children;
};

struct Choices {
  std::optional<std::string> programme;  ///< An ID or a name. By default the lowest ID.
  bool skips_unsupported = false;
  /// IDs or names of the complementary objects to put first in their sets. The last wins.
  std::vector<std::string> selections;
};

/// It views the document. Objects that lead to no channel are left out, so it may be empty.
struct Contents {
  const Programme* programme = nullptr;
  std::vector<Branch> branches;
  std::set<std::string> notes;  ///< On how it was understood.
};

/// Throws FileError for a reference that leads nowhere or round in a loop, and for what is
/// unsupported.
[[nodiscard]] Contents select_contents(const Document& document, const Choices& choices,
                                       Losses& report);

}  // namespace mda::adm
