#include "formats/adm/document/omissions.hpp"

#include "support/text/words.hpp"

namespace mda::adm {
namespace {

/// Things of one kind, for one message that names the first few.
class NameList {
 public:
  void add(const std::string& name) {
    constexpr std::size_t most_named = 8;
    if (!seen_.insert(name).second) return;
    if (seen_.size() <= most_named) text_ += (text_.empty() ? "" : ", ") + name;
    if (seen_.size() == most_named + 1) text_ += " and more";
  }

  void add(const Element& element) {
    add(printable(element.id.substr(0, 80)) +
        (element.name.empty() ? "" : " " + shown(element.name)));
  }

  [[nodiscard]] bool is_empty() const { return seen_.empty(); }
  [[nodiscard]] std::string after(std::string_view what) const {
    return fmt::format("{}: {}", what, text_);
  }
  void report(std::string_view what, Losses& losses) const {
    if (!is_empty()) losses.add(after(what), seen_.size());
  }

 private:
  std::set<std::string> seen_;
  std::string text_;
};

/// Null for a reference that leads nowhere, which is no error outside the programme that plays.
template <class T>
const T* element_with_id(const Document::Table<T>& table, std::string_view id) {
  const auto found = table.find(key_of(id));
  return found != table.end() ? &found->second : nullptr;
}

void name_other_programmes(const Document& document, const Choices& choices, Contents& contents,
                           Losses& report) {
  NameList others;
  for (const auto& [key, programme] : document.programmes) {
    if (&programme != contents.programme) others.add(programme);
  }
  if (!choices.programme) {
    others.report("other programmes were left out, and --programme chooses one", report);
  } else if (!others.is_empty()) {
    contents.notes.insert(others.after("other programmes were left out"));
  }
}

void name_objects_in_no_programme(const Document& document, Losses& report) {
  if (document.programmes.empty()) return;
  std::set<const AudioObject*> reached;
  std::vector<const AudioObject*> waiting;
  const auto reach = [&](const std::vector<Ref>& refs) {
    for (const Ref& ref : refs) {
      const AudioObject* object = element_with_id(document.objects, ref.id);
      if (object != nullptr && reached.insert(object).second) waiting.push_back(object);
    }
  };
  std::set<const Content*> contents;
  for (const auto& [key, programme] : document.programmes) {
    for (const Ref& ref : programme.contents) {
      const Content* content = element_with_id(document.contents, ref.id);
      if (content != nullptr && contents.insert(content).second) reach(content->objects);
    }
  }
  while (!waiting.empty()) {
    const AudioObject* object = waiting.back();
    waiting.pop_back();
    reach(object->objects);
    reach(object->complements);
  }
  NameList orphans;
  for (const auto& [key, object] : document.objects) {
    if (!reached.contains(&object) && !object.uids.empty()) orphans.add(object);
  }
  orphans.report("objects that are in no programme were left out", report);
}

void name_spare_tracks(const Document& document, std::size_t track_count, Losses& report) {
  std::set<std::optional<std::size_t>> listed;
  std::set<std::optional<std::size_t>> used;
  for (const auto& [key, uid] : document.uids) listed.insert(uid.track);
  for (const auto& [key, object] : document.objects) {
    for (const Ref& ref : object.uids) {
      if (const TrackUid* uid = element_with_id(document.uids, ref.id)) used.insert(uid->track);
    }
  }
  NameList unlisted;
  NameList unused;
  for (std::size_t track = 0; track < track_count; ++track) {
    if (!listed.contains(track)) {
      unlisted.add(fmt::format("track {}", track + 1));
    } else if (!document.objects.empty() && !used.contains(track)) {
      unused.add(fmt::format("track {}", track + 1));
    }
  }
  unlisted.report("tracks that are in no row of the chna chunk were left out", report);
  unused.report("tracks that are in no object were left out", report);
}

/// Looks through the programme that plays for words and times that cannot be kept.
class ProgrammeSurvey {
 public:
  ProgrammeSurvey(const Document& document, const AudioFormat& audio)
      : document_(document),
        audio_end_(static_cast<double>(audio.length.value_or(0)) / audio.sample_rate) {}

  void run(const Contents& contents, Losses& report) {
    if (contents.programme != nullptr) {
      add_words(*contents.programme);
      for (const Ref& ref : contents.programme->contents)
        add_words(document_.follow(document_.contents, ref, *contents.programme));
    }
    for (const Branch& branch : contents.branches) add(branch);
    languages_.report("languages are not kept", report);
    labels_.report("labels are not kept", report);
    unheard_.report("objects are silent where their blocks cover none of the audio", report);
    outside_object_.report("blocks were cut to the time of their object", report);
    after_audio_.report("blocks that start after the audio ends were left out", report);
  }

 private:
  /// A block's start, its duration and its object's duration may each be rounded to five decimals.
  static constexpr double slack = 3e-5;

  void add_words(const Described& element) {
    const bool is_undetermined = element.language.empty() || element.language == "und";
    if (!is_undetermined) languages_.add(shown(element.language));
    for (const std::string& label : element.labels) labels_.add(shown(label));
  }

  void add(const Branch& branch) {
    if (const AudioObject* object = element_with_id(document_.objects, branch.id))
      add_words(*object);
    for (const AllocatedPack& allocated : branch.packs) {
      for (const Item& item : allocated.items) add_times(branch, item.channel->blocks);
    }
    for (const Branch& child : branch.children) add(child);
  }

  void add_times(const Branch& branch, const std::deque<Block>& blocks) {
    const Context& context = branch.context;
    const Element object{branch.id, branch.name};
    const double first_start = context.origin + blocks.front().start;
    const double last_start = context.origin + blocks.back().start;
    const double last_end = context.origin + blocks.back().end;
    if (std::max(first_start, context.begin) >= std::min({last_end, context.end, audio_end_}))
      return unheard_.add(object);
    // A block with no duration lasts as long as its object.
    const double stated_end = last_end < unending ? last_end : last_start;
    const bool is_early = last_end < unending && first_start < context.begin - slack;
    if (is_early || stated_end > context.end + slack) outside_object_.add(object);
    if (last_start > audio_end_ + slack) after_audio_.add(object);
  }

  const Document& document_;
  double audio_end_;
  NameList languages_;
  NameList labels_;
  NameList unheard_;
  NameList outside_object_;
  NameList after_audio_;
};

}  // namespace

void name_omissions(const Master& master, const Choices& choices, Contents& contents,
                    Losses& report) {
  const Document& document = *master.document;
  name_other_programmes(document, choices, contents, report);
  name_objects_in_no_programme(document, report);
  name_spare_tracks(document, master.required_audio().channels, report);
  ProgrammeSurvey(document, master.required_audio()).run(contents, report);
}

}  // namespace mda::adm
