#include "formats/adm/document/selection.hpp"

#include "formats/adm/document/pack_allocation.hpp"

namespace mda::adm {
namespace {

const Programme* chosen_programme(const Document& document, const Choices& choices) {
  if (!choices.programme)
    return document.programmes.empty() ? nullptr : &document.programmes.begin()->second;
  const auto by_id = document.programmes.find(key_of(*choices.programme));
  if (by_id != document.programmes.end()) return &by_id->second;
  std::string known;
  std::vector<const Programme*> named;
  for (const auto& [key, programme] : document.programmes) {
    if (equal_ignoring_case(programme.name, *choices.programme)) named.push_back(&programme);
    if (known.size() < 1000)
      known += fmt::format("{} {} {}", known.empty() ? "" : ",", printable(programme.id),
                           shown(programme.name));
  }
  if (named.size() == 1) return named[0];
  refuse(document.file, fmt::format("{} programme is called {}; the file has{}",
                                    named.empty() ? "no" : "more than one",
                                    shown(*choices.programme), known.empty() ? " none" : known));
}

/// `alternative` takes the place of the object's own values, where it has any.
Context within(Context context, const AudioObject& object, const ValueSet& alternative) {
  // BS.2076-2: a nested object's start counts from the programme's, and not from its parent's.
  context.origin = object.start.value_or(context.origin);
  context.begin = std::max(context.begin, context.origin);
  context.end = std::min(context.end, context.origin + object.duration.value_or(unending));
  const ValueSet& own = object.values;
  const bool is_muted = alternative.is_muted.value_or(own.is_muted.value_or(false));
  const double gain = alternative.gain.value_or(own.gain.value_or(1));
  context.gain = std::clamp(is_muted ? 0 : context.gain * gain, -1e6, 1e6);
  const PositionOffset offset = alternative.offset.value_or(own.offset.value_or(PositionOffset{}));
  for (std::size_t i = 0; i < 3; ++i) {
    context.polar_offset[i] += offset.polar[i];
    context.room_offset[i] += offset.room[i];
  }
  context.importance = lower_importance(context.importance, object.importance);
  if (object.dialogue == 1) context.content_kind = uri::dialog;
  if (object.dialogue == 0 && context.content_kind == uri::dialog) context.content_kind = {};
  if (own.interaction) context.interaction = &*own.interaction;
  if (alternative.interaction) context.interaction = &*alternative.interaction;
  return context;
}

bool answers_to(const Branch& branch, const std::string& word) {
  return key_of(branch.id) == key_of(word) || equal_ignoring_case(branch.name, word) ||
         std::any_of(branch.children.begin(), branch.children.end(),
                     [&word](const Branch& child) { return answers_to(child, word); });
}

/// Returns whether any set has such a member.
bool put_first(std::vector<Branch>& branches, const std::string& word) {
  bool is_found = false;
  for (Branch& branch : branches) {
    std::vector<Branch>& members = branch.children;
    is_found = put_first(members, word) || is_found;
    if (!branch.is_switch) continue;
    const auto chosen = std::find_if(members.begin(), members.end(),
                                     [&word](const Branch& b) { return answers_to(b, word); });
    if (chosen == members.end()) continue;
    std::rotate(members.begin(), chosen, chosen + 1);
    is_found = true;
  }
  return is_found;
}

class Selector {
 public:
  Selector(const Document& document, const Choices& choices, Losses& report)
      : document_(document), choices_(choices), report_(report), budget_(document) {}

  Contents run() {
    Contents contents{chosen_programme(document_, choices_)};
    programme_ = contents.programme;
    const std::vector<Root> roots =
        programme_ != nullptr ? roots_of(*programme_) : top_level_objects();
    for (const Root& root : roots) {
      content_ = root.content;
      reach(*root.object, 0);
    }
    find_complements();
    for (const Root& root : roots) {
      content_ = root.content;
      add(*root.object, 0, {}, contents.branches);
    }
    if (document_.objects.empty() && contents.programme == nullptr && document_.track_count)
      contents.branches = from_chna();
    for (const std::string& word : choices_.selections) {
      if (word.empty() || !put_first(contents.branches, word)) {
        refuse(document_.file,
               "--select " + shown(word) +
                   ": no member of a switch has that ID or name; mdadump lists them");
      }
    }
    contents.notes = std::move(notes_);
    return contents;
  }

 private:
  struct Root {
    const AudioObject* object = nullptr;
    const Content* content = nullptr;
  };

  std::vector<Root> roots_of(const Programme& programme) {
    std::set<std::string> value_sets;
    for (const auto& [key, object] : document_.objects) {
      for (const auto& [id, values] : object.alternatives) value_sets.insert(id);
    }
    const auto add_value_sets = [&](const Element& from, const std::vector<Ref>& refs) {
      for (const Ref& ref : refs) {
        budget_.spend(from);
        named_sets_.emplace(&from, key_of(ref.id));
        if (!value_sets.contains(key_of(ref.id)))
          report_.add("the alternativeValueSet " + shown(ref.id) + " is not defined");
      }
    };
    add_value_sets(programme, programme.value_sets);
    std::vector<Root> roots;
    for (const Ref& ref : programme.contents) {
      const Content& content = document_.follow(document_.contents, ref, programme);
      if (content.has_loudness) report_.add("the loudness of an audioContent was ignored");
      add_value_sets(content, content.value_sets);
      for (const Ref& object : content.objects) {
        budget_.spend(content);
        roots.push_back({&document_.follow(document_.objects, object, content), &content});
        if (!content.kind.empty()) kinds_[roots.back().object] = content.kind;
      }
    }
    return roots;
  }

  /// The set that the programme or the content names; or else the object's own values.
  const ValueSet& value_set_of(const AudioObject& object) {
    const ValueSet* chosen = &object.values;
    for (const auto& [id, values] : object.alternatives) {
      budget_.spend(object);
      if (!named_sets_.contains({programme_, id}) && !named_sets_.contains({content_, id}))
        continue;
      if (chosen != &object.values)
        report_.add("an object was given several alternativeValueSets, and took the highest ID");
      chosen = &values;
    }
    return *chosen;
  }

  std::vector<Root> top_level_objects() {
    std::set<std::string> children;
    for (const auto& [key, object] : document_.objects) {
      reach(object, 0);  // A loop has no top, and would go unnoticed.
      for (const Ref& child : object.objects) children.insert(key_of(child.id));
    }
    std::vector<Root> roots;
    for (const auto& [key, object] : document_.objects) {
      if (!children.contains(key)) roots.push_back({&object});
    }
    return roots;
  }

  void reach(const AudioObject& object, int line) {
    check_path(document_, path_, object, line);
    if (!reached_.emplace(&object, content_).second) return;
    path_.push_back(&object);
    for (const Ref& ref : object.objects)
      reach(document_.follow(document_.objects, ref, object), ref.line);
    path_.pop_back();
  }

  /// A programme that has the root gets the whole set; any other only the members that it lists.
  void find_complements() {
    for (const auto& [key, root] : document_.objects) {
      if (root.complements.empty() || set_of_.contains(&root)) continue;
      const bool is_whole = reached_.contains(&root);
      std::vector<const AudioObject*>& members = sets_.emplace_back();
      const auto join = [&](const AudioObject& member) {
        if ((is_whole || reached_.contains(&member)) && set_of_.emplace(&member, &members).second)
          members.push_back(&member);
      };
      join(root);
      for (const Ref& ref : root.complements) {
        if (is_whole || document_.objects.contains(key_of(ref.id)))
          join(document_.follow(document_.objects, ref, root));
      }
    }
  }

  void add(const AudioObject& object, int line, const Context& context, std::vector<Branch>& out) {
    const auto set = set_of_.find(&object);
    if (set == set_of_.end()) return add_plain(object, line, context, out);
    // The set goes where the first of its members is met.
    Branch choice{.is_switch = true};
    std::vector<const AudioObject*> members;
    members.swap(*set->second);
    const Content* around = content_;
    for (const AudioObject* member : members) {
      content_ = reached_.contains(member) ? reached_[member] : around;
      add_plain(*member, line, context, choice.children);
    }
    content_ = around;
    if (choice.children.size() == 1) out.push_back(std::move(choice.children[0]));
    if (choice.children.size() > 1) out.push_back(std::move(choice));
  }

  void add_plain(const AudioObject& object, int line, Context context, std::vector<Branch>& out) {
    check_path(document_, path_, object, line);
    budget_.spend(object);
    if (kinds_.contains(&object)) context.content_kind = kinds_[&object];
    Branch branch{object.id, object.name, false, within(context, object, value_set_of(object)),
                  packs_of(object, object.packs, object.uids)};
    path_.push_back(&object);
    for (const Ref& ref : object.objects)
      add(document_.follow(document_.objects, ref, object), ref.line, branch.context,
          branch.children);
    path_.pop_back();
    if (branch.packs.empty() && branch.children.empty()) return;
    // An object that only holds a set of alternatives is their switch, and names it.
    if (branch.packs.empty() && branch.children.size() == 1 && branch.children[0].id.empty()) {
      branch.is_switch = true;
      branch.children = std::vector(std::move(branch.children[0].children));
    }
    out.push_back(std::move(branch));
  }

  std::vector<AllocatedPack> packs_of(const Element& owner, const std::vector<Ref>& packs,
                                      const std::vector<Ref>& uids) {
    Allocation allocation = allocate_packs(document_, owner, packs, uids, budget_);
    if (!allocation.unsupported.empty()) {
      if (!choices_.skips_unsupported) {
        document_.refuse(
            owner, 0,
            fmt::format("{} uses {}, which is not supported; mdaenc --skip-unsupported "
                        "leaves it out",
                        shown(owner.name), allocation.unsupported));
      }
      report_.add(fmt::format("{} {} was left out: it uses {}", printable(owner.id),
                              shown(owner.name), allocation.unsupported));
    }
    notes_.merge(allocation.notes);
    std::erase_if(allocation.packs,
                  [](const AllocatedPack& allocated) { return allocated.items.empty(); });
    for (const AllocatedPack& allocated : allocation.packs) {
      if (allocated.pack->type == Type::binaural) report_.add("binaural audio was taken as stereo");
      const auto is_low_passed = [](const Item& item) { return item.channel->is_low_passed(); };
      if (allocated.pack->type == Type::objects &&
          std::any_of(allocated.items.begin(), allocated.items.end(), is_low_passed)) {
        notes_.insert("an object with a low-pass of 200 Hz or less goes to the LFE");
      }
    }
    return std::move(allocation.packs);
  }

  std::vector<Branch> from_chna() {
    std::vector<const TrackUid*> listed;
    for (const auto& [key, uid] : document_.uids) {
      if (uid.track) listed.push_back(&uid);
    }
    std::stable_sort(listed.begin(), listed.end(),
                     [](const TrackUid* a, const TrackUid* b) { return a->track < b->track; });
    std::vector<Ref> uids;
    uids.reserve(listed.size());
    for (const TrackUid* uid : listed) uids.push_back({uid->id});
    std::vector<Branch> branches;
    for (const AllocatedPack& allocated : packs_of({"chna", "a track"}, {}, uids))
      branches.push_back({.id = allocated.pack->id, .packs = {allocated}});
    return branches;
  }

  const Document& document_;
  const Choices& choices_;
  Losses& report_;
  Budget budget_;
  std::set<std::string> notes_;
  std::map<const AudioObject*, std::string_view> kinds_;
  const Programme* programme_ = nullptr;
  const Content* content_ = nullptr;                      ///< The one that is being followed.
  std::map<const AudioObject*, const Content*> reached_;  ///< With the first content that has each.
  std::set<std::pair<const Element*, std::string>> named_sets_;  ///< Who names which.
  std::vector<const Element*> path_;
  std::deque<std::vector<const AudioObject*>> sets_;
  std::map<const AudioObject*, std::vector<const AudioObject*>*> set_of_;
};

}  // namespace

Contents select_contents(const Document& document, const Choices& choices, Losses& report) {
  for (const auto& [what, count] : document.repairs.counts()) report.add(what, count);
  return Selector(document, choices, report).run();
}

}  // namespace mda::adm
