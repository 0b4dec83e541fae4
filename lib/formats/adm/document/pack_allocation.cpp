#include "formats/adm/document/pack_allocation.hpp"

#include <set>

#include "render/ear/hoa_decoder.hpp"

namespace mda::adm {
namespace {

class PackAllocator {
 public:
  PackAllocator(const Document& document, const Element& owner, Budget& budget)
      : document_(document), owner_(owner), budget_(budget) {}

  Allocation run(const std::vector<Ref>& pack_refs, const std::vector<Ref>& uids) {
    for (const Ref& ref : uids) add_uid(ref);
    std::vector<AllocatedPack> packs;
    packs.reserve(pack_refs.size());
    for (const Ref& ref : pack_refs)
      packs.push_back(flattened(document_.follow(document_.packs, ref, owner_)));
    if (pack_refs.empty()) packs = packs_named_by_uids();
    if (!unsupported_.empty()) return {{}, unsupported_};

    Allocation allocation;
    for (const AllocatedPack& allocated : packs) {
      const auto is_waiting = [this](const Item& item) { return waiting_.contains(item.channel); };
      if (!pack_refs.empty()) allocation.packs.push_back(filled(allocated));
      while (pack_refs.empty() && !allocated.items.empty() &&
             std::all_of(allocated.items.begin(), allocated.items.end(), is_waiting)) {
        allocation.packs.push_back(filled(allocated));
      }
    }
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

  /// The largest first, since the tracks of an HOA pack may name the smaller packs inside it.
  std::vector<AllocatedPack> packs_named_by_uids() {
    std::vector<AllocatedPack> packs;
    std::set<const PackFormat*> seen;
    for (const TrackUid* uid : uids_) {
      if (!uid->pack) document_.refuse(*uid, 0, "it names no audioPackFormat");
      const PackFormat& pack = document_.follow(document_.packs, *uid->pack, *uid);
      if (seen.insert(&pack).second) packs.push_back(flattened(pack));
    }
    std::stable_sort(packs.begin(), packs.end(),
                     [](const AllocatedPack& a, const AllocatedPack& b) {
                       return a.items.size() > b.items.size();
                     });
    return packs;
  }

  AllocatedPack flattened(const PackFormat& root) {
    AllocatedPack allocated{&root};
    if (root.type == Type::matrix || root.type == Type::unknown) {
      unsupported_ = root.type == Type::matrix ? "the Matrix type" : "a pack of an unknown type";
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
  AllocatedPack filled(AllocatedPack allocated) {
    for (Item& item : allocated.items) {
      budget_.spend(owner_);
      const auto [first, last] = waiting_.equal_range(item.channel);
      auto chosen = std::find_if(first, last, [&](const auto& entry) {
        const std::optional<Ref>& pack = entry.second->pack;
        return pack && (equal_ignoring_case(pack->id, item.pack->id) ||
                        equal_ignoring_case(pack->id, allocated.pack->id));
      });
      if (chosen == last) chosen = first;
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
  std::string unsupported_;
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
  if (std::find(path.begin(), path.end(), &element) != path.end())
    document.refuse(*path.back(), line, "its reference to " + shown(element.id) + " makes a loop");
  if (path.size() == Limits{}.nesting) {
    document.refuse(element, 0,
                    fmt::format("it is nested more deeply than the limit of {}", Limits{}.nesting));
  }
}

}  // namespace mda::adm
