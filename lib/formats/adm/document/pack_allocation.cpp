#include "formats/adm/document/pack_allocation.hpp"

#include <algorithm>
#include <set>

#include "formats/adm/document/common_definitions.hpp"
#include "formats/adm/document/matrix.hpp"
#include "render/ear/hoa_decoder.hpp"

namespace mda::adm {
namespace {

/// The channels that tracks must carry for a pack.
struct WantedPack : AllocatedPack {
  std::optional<MatrixChain> matrix;
};

bool names_pack(const TrackUid& uid, std::string_view pack_id) {
  return uid.pack && equal_ignoring_case(uid.pack->id, pack_id);
}

bool is_on_side_wall(const Item& item) {
  const Values& values = item.channel->blocks[0].values;
  const auto [x, y, z] = values.position;
  return values.is_cartesian && std::abs(x) == 1 && y == 0 && z == 0;
}

class PackAllocator {
 public:
  PackAllocator(const Document& document, const Element& owner, Budget& budget)
      : document_(document), owner_(owner), budget_(budget) {}

  Allocation run(const std::vector<Ref>& pack_refs, const std::vector<Ref>& uids) {
    for (const Ref& ref : uids) add_uid(ref);
    mend_7_1_2();
    std::vector<WantedPack> packs;
    packs.reserve(pack_refs.size());
    for (const Ref& ref : pack_refs) {
      packs.push_back(wanted_for(document_.follow(document_.packs, ref, owner_)));
      own_packs_.insert(key_of(ref.id));
      if (!packs.back().items.empty() && packs.back().matrix)
        own_packs_.insert(key_of(packs.back().items[0].pack->id));
    }
    if (pack_refs.empty()) packs = packs_named_by_uids();
    if (!unsupported_.empty()) return {{}, unsupported_};

    Allocation allocation;
    for (const WantedPack& wanted : packs) {
      const auto is_waiting = [this](const Item& item) { return waiting_.contains(item.channel); };
      if (!pack_refs.empty()) allocation.packs.push_back(allocate(wanted));
      while (pack_refs.empty() && !wanted.items.empty() &&
             std::all_of(wanted.items.begin(), wanted.items.end(), is_waiting)) {
        allocation.packs.push_back(allocate(wanted));
      }
    }
    if (!unsupported_.empty()) return {{}, unsupported_};
    allocation.notes = std::move(notes_);
    const TrackUid* spare = nullptr;
    for (const auto& [channel, uid] : waiting_)
      spare = spare == nullptr || uid->id < spare->id ? uid : spare;
    if (spare != nullptr) {
      document_.refuse(owner_, 0,
                       fmt::format("the channel of {} is in none of its packs, or its pack lacks "
                                   "other tracks",
                                   shown(spare->id)));
    }
    return allocation;
  }

 private:
  void add_uid(const Ref& ref) {
    budget_.spend(owner_);
    if (key_of(ref.id) == "ATU_00000000") {
      ++silent_tracks_;
      return;
    }
    const TrackUid& uid = document_.follow(document_.uids, ref, owner_);
    if (document_.track_count && !uid.track)
      document_.refuse(uid, 0, "the chna chunk gives it no track");
    if (document_.track_count && uid.track >= document_.track_count) {
      document_.refuse(uid, 0,
                       fmt::format("the chna chunk puts it on track {}, but the file has {}",
                                   *uid.track + 1, counted(*document_.track_count, "track")));
    }
    if (!uid.format && !document_.track_count) {
      silent_tracks_ = SIZE_MAX / 2;  // Only the chna chunk, which XML alone lacks, would say more.
      return;
    }
    if (!uid.format) document_.refuse(uid, 0, "it names no track format or channel format");
    uids_.push_back(&uid);
    if (key_of(uid.format->id).starts_with("AC_")) {
      waiting_.emplace(&document_.follow(document_.channels, *uid.format, uid), &uid);
      return;
    }
    const TrackFormat& format = document_.follow(document_.track_formats, *uid.format, uid);
    if (!format.stream) document_.refuse(format, 0, "it belongs to no audioStreamFormat");
    const StreamFormat& stream = document_.follow(document_.streams, *format.stream, format);
    if (!stream.is_pcm) {
      unsupported_ = "audio that is not PCM";
      return;
    }
    if (!stream.channel) document_.refuse(stream, 0, "it names no audioChannelFormat");
    waiting_.emplace(&document_.follow(document_.channels, *stream.channel, stream), &uid);
  }

  /// A table of BS.2094-1 gave the 7.1.2 pack M-090 and T+000 for its sides, and writers copied it.
  void mend_7_1_2() {
    constexpr std::string_view pack = "AP_00010016";
    const auto in_pack = [&](const char* channel) {
      const auto [first, last] = waiting_.equal_range(&document_.channels.at(channel));
      const auto found = std::find_if(
          first, last, [&](const auto& entry) { return names_pack(*entry.second, pack); });
      return found != last ? found : waiting_.end();
    };
    if (!document_.packs.at(std::string(pack)).is_common) return;
    while (in_pack("AC_0001000C") != waiting_.end() && in_pack("AC_0001000B") != waiting_.end()) {
      auto left = waiting_.extract(in_pack("AC_0001000B"));
      auto right = waiting_.extract(in_pack("AC_0001000C"));
      waiting_.emplace(&document_.channels.at("AC_0001000A"), left.mapped());
      waiting_.emplace(&document_.channels.at("AC_0001000B"), right.mapped());
      notes_.insert("M-090 and T+000 in the 7.1.2 pack were taken for its left and right sides");
    }
  }

  /// The largest first, since the tracks of an HOA pack may name the smaller packs inside it.
  std::vector<WantedPack> packs_named_by_uids() {
    std::vector<WantedPack> packs;
    std::set<const PackFormat*> seen;
    for (const TrackUid* uid : uids_) {
      if (!uid->pack) document_.refuse(*uid, 0, "it names no audioPackFormat");
      const PackFormat& pack = document_.follow(document_.packs, *uid->pack, *uid);
      if (seen.insert(&pack).second) packs.push_back(wanted_for(pack));
    }
    std::stable_sort(packs.begin(), packs.end(), [](const WantedPack& a, const WantedPack& b) {
      return a.items.size() > b.items.size();
    });
    return packs;
  }

  WantedPack wanted_for(const PackFormat& pack) {
    if (pack.type == Type::matrix) return wanted_for_matrix(pack);
    WantedPack wanted{flattened(pack)};
    if (!is_cartesian_common_pack(pack)) return wanted;
    // The channels of these packs are inferred, so tracks that name others know better.
    std::vector<Item> named;
    bool has_other = false;
    for (const auto& entry : waiting_) {
      budget_.spend(owner_);
      const auto is_it = [&entry](const Item& item) { return item.channel == entry.first; };
      if (!names_pack(*entry.second, pack.id) || !entry.first->is_common ||
          entry.first->type != pack.type || std::any_of(named.begin(), named.end(), is_it)) {
        continue;
      }
      named.push_back({entry.first, &pack});
      has_other = has_other || std::none_of(wanted.items.begin(), wanted.items.end(), is_it);
    }
    std::sort(named.begin(), named.end(),
              [](const Item& a, const Item& b) { return a.channel->id < b.channel->id; });
    if (has_other) wanted.items = named;
    return wanted;
  }

  /// The tracks show how much of the chain was applied before they were stored.
  WantedPack wanted_for_matrix(const PackFormat& pack) {
    WantedPack best{{&pack}, chain_of(document_, pack, budget_)};
    if (!best.matrix) {
      unsupported_ = "a Matrix that leads to no output pack";
      return best;
    }
    const MatrixChain& chain = *best.matrix;
    int best_score = -1;
    for (const PackFormat* stage : {chain.last, chain.encode, chain.input}) {
      if (stage == nullptr) continue;
      // A track names the matrix that takes it in, or the last if it has been through them all.
      const PackFormat* named =
          stage == chain.input && chain.encode != nullptr ? chain.encode : chain.last;
      std::vector<Item> items = flattened(*stage).items;
      int score = 0;
      for (Item& item : items) {
        item.pack = named;
        const auto [first, last] = waiting_.equal_range(item.channel);
        const auto names_it = [named](const auto& entry) {
          return names_pack(*entry.second, named->id);
        };
        if (first != last) score += std::any_of(first, last, names_it) ? 1000 : 1;
      }
      if (score <= best_score) continue;
      best_score = score;
      best.items = std::move(items);
    }
    if (&pack == chain.encode)
      notes_.insert(
          fmt::format("the Matrix {} was decoded with {}", shown(pack.id), shown(chain.last->id)));
    return best;
  }

  AllocatedPack allocate(const WantedPack& wanted) {
    AllocatedPack allocated = filled(wanted);
    if (wanted.matrix) {
      AllocatedPack output = flattened(*wanted.matrix->output);
      if (unsupported_.empty())
        unsupported_ = apply_matrix(document_, *wanted.matrix, allocated.items, output, budget_);
      allocated = std::move(output);
    }
    const bool has_sides =
        std::any_of(allocated.items.begin(), allocated.items.end(), is_on_side_wall);
    for (Item& item : allocated.items) item.has_sides = has_sides;
    return allocated;
  }

  AllocatedPack flattened(const PackFormat& root) {
    AllocatedPack allocated{&root};
    if (root.type == Type::unknown) {
      unsupported_ = "a pack of an unknown type";
      return allocated;
    }
    gather(root, 0, std::nullopt, "", allocated);
    std::set<int> acns;
    for (const Item& item : allocated.items) {
      if (root.type == Type::hoa && !acns.insert(item.acn).second)
        document_.refuse(root, 0, "two of its channels have the same order and degree");
    }
    return allocated;
  }

  void gather(const PackFormat& pack, int line, std::optional<int> importance,
              std::string_view normalization, AllocatedPack& allocated) {
    check_path(document_, path_, pack, line);
    budget_.spend(pack);
    path_.push_back(&pack);
    importance = lower_importance(importance, pack.importance);
    if (!pack.normalization.empty()) normalization = pack.normalization;
    for (const Ref& ref : pack.packs)
      gather(document_.follow(document_.packs, ref, pack), ref.line, importance, normalization,
             allocated);
    for (const Ref& ref : pack.channels) {
      budget_.spend(pack);
      const ChannelFormat& channel = document_.follow(document_.channels, ref, pack);
      if (channel.type != allocated.pack->type)
        document_.refuse(pack, ref.line, "its channel " + shown(ref.id) + " is of another type");
      if (channel.blocks.empty()) document_.refuse(channel, 0, "it has no audioBlockFormat");
      allocated.items.push_back({&channel, &pack, std::nullopt, importance});
      if (channel.type == Type::hoa) settle_hoa(allocated.items.back(), normalization);
    }
    path_.pop_back();
  }

  void settle_hoa(Item& item, std::string_view normalization) {
    const Details& first = item.channel->details[0];
    for (const Details& details : item.channel->details) {
      if (!details.order || !details.degree || std::abs(*details.degree) > *details.order)
        document_.refuse(*item.channel, 0, "its order and degree are missing or impossible");
      if (details.order != first.order || details.degree != first.degree ||
          details.normalization != first.normalization) {
        document_.refuse(*item.channel, 0, "its order, degree or normalization changes");
      }
    }
    const int order = first.order.value_or(0);
    item.acn = order * order + order + first.degree.value_or(0);
    if (!first.normalization.empty()) normalization = first.normalization;
    item.normalization = normalization.empty() || equal_ignoring_case(normalization, "SN3D")
                             ? uri::sn3d
                         : equal_ignoring_case(normalization, "N3D")  ? uri::n3d
                         : equal_ignoring_case(normalization, "FuMa") ? uri::fuma
                                                                      : "";
    if (order > ear::max_hoa_order) {
      unsupported_ = fmt::format("HOA above the limit of order {}", ear::max_hoa_order);
    } else if (ear::to_n3d(item.normalization, item.acn) == 0) {
      unsupported_ =
          fmt::format("the HOA normalization {} at order {}", shown(normalization), order);
    }
  }

  /// Where two packs share a channel, a track goes to the pack that it names.
  AllocatedPack filled(const WantedPack& wanted) {
    AllocatedPack allocated{wanted.pack, wanted.items};
    for (Item& item : allocated.items) {
      budget_.spend(owner_);
      const auto [first, last] = waiting_.equal_range(item.channel);
      auto chosen = std::find_if(first, last, [&](const auto& entry) {
        return names_pack(*entry.second, item.pack->id) ||
               names_pack(*entry.second, allocated.pack->id);
      });
      if (chosen == last) {
        // A channel that can be silent leaves the tracks of the object's other packs alone.
        chosen = std::find_if(first, last, [this](const auto& entry) {
          const std::optional<Ref>& pack = entry.second->pack;
          return silent_tracks_ == 0 || !pack || !own_packs_.contains(key_of(pack->id));
        });
      }
      if (chosen != last) {
        item.track = chosen->second->track;
        waiting_.erase(chosen);
      } else if (silent_tracks_-- == 0) {
        document_.refuse(owner_, 0,
                         fmt::format("it has no track for channel {} of {}",
                                     shown(item.channel->id), shown(allocated.pack->id)));
      }
    }
    return allocated;
  }

  const Document& document_;
  const Element& owner_;
  Budget& budget_;
  std::vector<const TrackUid*> uids_;
  std::multimap<const ChannelFormat*, const TrackUid*> waiting_;
  std::size_t silent_tracks_ = 0;
  std::vector<const Element*> path_;
  std::set<std::string> own_packs_;
  std::string unsupported_;
  std::set<std::string> notes_;
};

}  // namespace

void Budget::spend(const Element& element) {
  constexpr std::size_t limit = 200'000;
  if (++spent_ > limit) {
    document_.refuse(element, 0,
                     fmt::format("the programme is over the limit of {} references", limit));
  }
}

Allocation allocate_packs(const Document& document, const Element& owner,
                          const std::vector<Ref>& packs, const std::vector<Ref>& uids,
                          Budget& budget) {
  return PackAllocator(document, owner, budget).run(packs, uids);
}

void check_path(const Document& document, const std::vector<const Element*>& path,
                const Element& element, int line) {
  if (std::ranges::contains(path, &element))
    document.refuse(*path.back(), line, "its reference to " + shown(element.id) + " makes a loop");
  if (path.size() == Limits{}.nesting) {
    document.refuse(element, 0,
                    fmt::format("it is nested more deeply than the limit of {}", Limits{}.nesting));
  }
}

}  // namespace mda::adm
