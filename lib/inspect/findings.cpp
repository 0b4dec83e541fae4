#include "inspect/findings.hpp"

#include "support/error.hpp"

namespace mda {
namespace {

constexpr std::uint64_t most_kept_of_a_kind = 20;

std::uint64_t most_kept(const Rule& rule) {
  // A stream that breaks a profile does so in nearly every frame.
  const bool is_each_of_interest =
      rule.severity == Severity::error && !rule.code.starts_with("profile-");
  return is_each_of_interest ? most_kept_of_a_kind : 1;
}

}  // namespace

void FindingList::report(const Diagnostic& diagnostic) noexcept {
  if (also_ != nullptr) also_->report(diagnostic);
  keep(diagnostic);
}

void FindingList::add(const Note& note, std::string_view file) {
  // Its text is "FILE: frame N, byte M: MESSAGE [CODE]", and a folder's frames are files of their
  // own.
  const std::string place =
      fmt::format(": frame {}, byte {}: ", note.frame.value_or(0), note.byte_offset.value_or(0));
  const std::string_view text = note.text;
  const std::size_t found = text.find(place);
  const bool has_place = found != std::string_view::npos;
  std::string_view message = has_place ? text.substr(found + place.size()) : text;
  if (message.ends_with("[" + note.code + "]")) message = message.substr(0, message.rfind(" ["));
  const std::string_view own_file = has_place ? text.substr(0, found) : file;

  Diagnostic diagnostic{
      {*texts_.insert(note.code).first, note.severity, "", message}, note.frame, note.byte_offset};
  if (own_file != file) diagnostic.subject = own_file.substr(own_file.rfind('/') + 1);
  if (keep(diagnostic)) kept_.back().diagnostic.rule.message = *texts_.emplace(message).first;
}

bool FindingList::keep(const Diagnostic& diagnostic) {
  ++by_severity_[static_cast<std::size_t>(diagnostic.rule.severity)];
  if (++by_code_[diagnostic.rule.code] > most_kept(diagnostic.rule)) return false;
  kept_.push_back(
      {diagnostic, std::string(diagnostic.subject.substr(0, 200)), to_string(diagnostic)});
  kept_.back().diagnostic.subject = {};
  return true;
}

void NotedFindings::take(const Note& note) noexcept {
  const bool is_finding = note.frame && note.byte_offset;
  if (is_finding) findings_.add(note, file_);
  if (passed_ == Passed::everything || (passed_ == Passed::findings && is_finding))
    log_.write(note);
}

void NotedFindings::progress(double fraction) noexcept {
  constexpr std::uint64_t steps = 1000;
  log_.progress(static_cast<std::uint64_t>(fraction * steps), steps);
}

std::string FindingList::text(const std::string& file) const {
  std::string text;
  std::map<std::string_view, std::uint64_t> shown_so_far;
  for (const Finding& finding : kept_) {
    const Rule& rule = finding.diagnostic.rule;
    const std::uint64_t total = by_code_.at(rule.code);
    const bool hides_more = ++shown_so_far[rule.code] == most_kept(rule) && total > most_kept(rule);
    text += fmt::format("{}: {}: {}{}\n", file, word_for(rule.severity), finding.line,
                        hides_more ? fmt::format(" (and {} more)", total - most_kept(rule)) : "");
  }
  return text + verdict(file) + "\n";
}

std::string FindingList::verdict(const std::string& file) const {
  return fmt::format("{}: {}: {}, {}", file, count(Severity::error) == 0 ? "valid" : "NOT valid",
                     counted(count(Severity::error), "error"),
                     counted(count(Severity::warning), "warning"));
}

void FindingList::mention_warnings(const std::string& file, Log& log) const {
  if (count(Severity::warning) != 0)
    log.write({Severity::warning, verdict(file), std::string(warnings_are_listed)});
}

void FindingList::write_fields(JsonWriter& json) const {
  json.new_line().field("errors", count(Severity::error));
  json.field("warnings", count(Severity::warning));
  json.key("findings").array(kept_, [&](const Finding& finding) {
    const Diagnostic& diagnostic = finding.diagnostic;
    json.new_line().object([&] {
      json.field("code", diagnostic.rule.code);
      json.field("severity", word_for(diagnostic.rule.severity));
      json.field("frame", diagnostic.frame);
      json.field("byteOffset", diagnostic.byte_offset);
      json.field("id", diagnostic.entity);
      json.field("field", diagnostic.field);
      json.field("clause", diagnostic.rule.clause);
      json.field("message", diagnostic.rule.message);
      json.field("value", diagnostic.value);
      if (!finding.subject.empty()) json.field("subject", finding.subject);
      json.field("count", by_code_.at(diagnostic.rule.code));
    });
  });
}

}  // namespace mda
