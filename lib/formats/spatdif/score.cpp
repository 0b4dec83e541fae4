#include "formats/spatdif/score.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "support/text/words.hpp"

namespace mda::spatdif {
namespace {

const Change* change_in(Moment moment, Key key) {
  const auto found = std::find_if(moment.rbegin(), moment.rend(),
                                  [key](const Change& change) { return change.key == key; });
  return found != moment.rend() ? &*found : nullptr;
}

class ScoreReader {
 public:
  ScoreReader(const InputFile& file, FrameRate rate, Losses& report)
      : score_{file.name()}, rate_(rate), report_(report) {}

  void take(const Statement& statement) {
    const Arguments arguments(statement, score_.file, rate_);
    const bool is_of_scene = statement.subject == Statement::Subject::scene;
    if (is_of_scene && read_heading(statement, arguments)) return;
    const double time = statement.is_meta ? 0 : now_;
    const std::optional<Key> key = key_called(statement.descriptor);
    if (!key) {
      ignore(statement);
      // 4.3: any descriptor makes a source present.
      if (statement.subject == Statement::Subject::source)
        source_called(statement.name).changes.push_back({time, statement.line, Key::present, true});
      return;
    }
    const Change change{time, statement.line, *key, value_for(*key, statement, arguments)};
    if (is_doubled(statement, change, arguments)) return;
    if (statement.subject == Statement::Subject::source) {
      read_source(statement, change);
    } else if (statement.subject == Statement::Subject::sink) {
      read_sink(statement, change, arguments);
    } else if (statement.subject == Statement::Subject::resource) {
      resource_called(statement.name)[*key] = change;
    } else if (*key >= Key::interpolation && time == 0) {
      std::erase_if(score_.defaults, [&](const Change& other) { return other.key == *key; });
      score_.defaults.push_back(change);
    } else {
      ignore(statement);
    }
  }

  Score finish() && {
    for (SourceScore& source : score_.sources) {
      std::stable_sort(source.changes.begin(), source.changes.end(),
                       [](const Change& a, const Change& b) { return a.time < b.time; });
      collect_resources(source);
    }
    for (SourceScore& source : score_.sources) resolve_resources(source);
    return std::move(score_);
  }

 private:
  using Resource = std::map<Key, Change>;

  /// False unless the statement is a time, or describes the file (3.1).
  bool read_heading(const Statement& statement, const Arguments& arguments) {
    const std::string& descriptor = statement.descriptor;
    if (descriptor == "time" && !statement.is_meta) {
      now_ = arguments.seconds();
      score_.last_time = std::max(score_.last_time, now_);
    } else if (descriptor == "ordering") {
      // Sorting serves for both orders.
      static_cast<void>(arguments.choice({"time", "track", "tracks"}));
    } else if (descriptor == "extensions" || descriptor.starts_with("extensions/")) {
      if (lowered(descriptor + statement.value).find("distance-cues") != std::string::npos)
        score_.has_distance_cues = true;
    } else if (descriptor == "version") {
      if (parse_number(statement.value) != 0.3) report_.add("another version was read as 0.3");
    } else if (descriptor == "info" || descriptor.starts_with("info/")) {
      report_.add("session information, such as the author, was left out");
    } else {
      return false;
    }
    return true;
  }

  void ignore(const Statement& statement) {
    constexpr std::size_t most_named = 20;
    if (statement.descriptor.starts_with("private"))
      return report_.add("a private descriptor was ignored");
    if (ignored_.size() < most_named) ignored_.insert(statement.descriptor);
    report_.add(ignored_.contains(statement.descriptor)
                    ? fmt::format("the descriptor {} is not known here, and was ignored",
                                  shown(statement.descriptor))
                    : "yet another unknown descriptor was ignored");
  }

  /// SpatDIF's own library writes some children twice. Two that disagree are ambiguous.
  bool is_doubled(const Statement& statement, const Change& change, const Arguments& arguments) {
    if (statement.block == 0) return false;
    if (block_ != statement.block) in_block_.clear();
    block_ = statement.block;
    const auto [earlier, is_new] = in_block_.try_emplace(change.key, change);
    if (!is_new && earlier->second.value != change.value) {
      arguments.refuse(
          fmt::format("this is given twice, with another value on line {}", earlier->second.line));
    }
    return !is_new;
  }

  SourceScore& source_called(const std::string& name) {
    const auto [found, is_new] = sources_.try_emplace(name, score_.sources.size());
    if (is_new) score_.sources.push_back({name});
    return score_.sources[found->second];
  }

  void read_source(const Statement& statement, const Change& change) {
    if (change.key == Key::orientation) report_.add("an orientation was ignored");
    if (change.key == Key::type && !equal_ignoring_case(statement.value, "point"))
      report_.add("a source of another type was taken as a point");
    source_called(statement.name).changes.push_back(change);
  }

  void read_sink(const Statement& statement, const Change& change, const Arguments& arguments) {
    const auto [found, is_new] = sinks_.try_emplace(statement.name, score_.sinks.size());
    if (is_new) score_.sinks.push_back({statement.name, change.line, change.time});
    Sink& sink = score_.sinks[found->second];
    if (change.time != sink.time) {
      sink.line_of_later_change = sink.line_of_later_change.value_or(change.line);
    } else if (change.key == Key::type) {
      // The text of 5.5.1 makes loudspeaker the default, and its table point.
      sink.is_loudspeaker =
          arguments.choice({"loudspeaker", "point", "listener", "microphone", "undefined"}) < 2;
    } else if (change.key == Key::present) {
      sink.is_present = change.as<bool>();
    } else if (change.key == Key::position) {
      sink.place = change.as<Coordinates>();
    } else if (change.key == Key::physical_channel) {
      sink.physical_channel = change.as<std::size_t>();
    } else if (change.key == Key::output_gain) {
      sink.gain = change.as<Level>().amplitude();
    }
  }

  Resource& resource_called(const std::string& id) {
    const auto [found, is_new] = resources_.try_emplace(id);
    if (!is_new) return found->second;
    for (const Change& standard : {Change{.key = Key::media_type, .value = MediaType::file},
                                   Change{.key = Key::media_location, .value = std::string()},
                                   Change{.key = Key::media_channel, .value = std::size_t{1}},
                                   Change{.key = Key::media_offset, .value = 0.0},
                                   Change{.key = Key::media_gain, .value = Level{}}}) {
      found->second[standard.key] = standard;
    }
    return found->second;
  }

  /// A source that gives both an id and a location defines that id.
  void collect_resources(const SourceScore& source) {
    for (const Moment moment : source.moments()) {
      const Change* id = change_in(moment, Key::media_id);
      if (id == nullptr || change_in(moment, Key::media_location) == nullptr ||
          resources_.contains(id->as<std::string>()))
        continue;
      Resource& resource = resource_called(id->as<std::string>());
      for (const Change& change : moment) {
        if (change.key >= Key::media_type && change.key <= Key::media_gain)
          resource[change.key] = change;
      }
    }
  }

  /// Puts what each id stands for ahead of whatever else is said at that time.
  void resolve_resources(SourceScore& source) const {
    std::vector<Change> resolved;
    resolved.reserve(source.changes.size());
    for (const Moment moment : source.moments()) {
      const Change* id = change_in(moment, Key::media_id);
      const bool has_location = change_in(moment, Key::media_location) != nullptr;
      const auto resource = id != nullptr && !has_location ? resources_.find(id->as<std::string>())
                                                           : resources_.end();
      if (resource != resources_.end()) {
        for (const auto& [key, change] : resource->second)
          resolved.push_back(
              {id->time, change.line != 0 ? change.line : id->line, key, change.value});
      }
      const bool is_known = has_location || resource != resources_.end();
      for (const Change& change : moment) {
        if (change.key != Key::media_id || !is_known) resolved.push_back(change);
      }
    }
    source.changes = std::move(resolved);
  }

  Score score_;
  FrameRate rate_;
  Losses& report_;
  double now_ = 0;
  std::map<std::string, std::size_t> sources_;
  std::map<std::string, std::size_t> sinks_;
  std::map<std::string, Resource> resources_;
  std::set<std::string> ignored_;
  std::size_t block_ = 0;
  std::map<Key, Change> in_block_;
};

}  // namespace

std::vector<Moment> SourceScore::moments() const {
  std::vector<Moment> all;
  std::size_t first = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (i + 1 < changes.size() && changes[i + 1].time == changes[i].time &&
        !changes[i].removes_source())
      continue;
    all.push_back(Moment(changes).subspan(first, i + 1 - first));
    first = i + 1;
  }
  return all;
}

Score read_score(const InputFile& file, FrameRate timecode_rate, Losses& report) {
  ScoreReader reader(file, timecode_rate, report);
  read_statements(file, [&reader](const Statement& statement) { reader.take(statement); });
  return std::move(reader).finish();
}

}  // namespace mda::spatdif
