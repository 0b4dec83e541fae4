// One reading of an IAB file, which summarises it and judges it as IAB.
//
// It follows the importer, so that whatever would keep a frame from playing is found here too.
#pragma once

#include "formats/iab/import/iab_source.hpp"
#include "formats/input.hpp"
#include "inspect/decoded_input.hpp"
#include "inspect/findings.hpp"
#include "inspect/iab/iab_summary.hpp"

namespace mda {

class IabReading : private iab::FrameWatcher {
 public:
  IabReading(Input& input, FindingList& findings, NotedFindings::Passed passed);

  /// With the audio wanted, it decodes even what nothing plays.
  void read(Audio audio);
  /// Reads it all, and shows the visitor the MDA that it converts to.
  void read_as_mda(const StepVisitor& visit);

  [[nodiscard]] const IabSummary& summary() const { return summary_; }

 private:
  void found(const iab::RawFrame& raw, std::string_view container) override;
  void imported(const iab::RawFrame& raw, const iab::syntax::IAFrame& frame,
                const iab::Timing& timing, std::uint16_t frame_size) override;

  template <class Definition>
  void check_definition(const iab::RawFrame& raw, const Definition& definition);
  void check_unknown(const iab::RawFrame& raw, const iab::syntax::UnknownElement* unknown);
  void report(const iab::RawFrame& raw, std::uint64_t bit_position, Severity severity,
              std::string_view code, std::string_view cause);
  [[nodiscard]] SourcePointer open();

  Input& input_;
  NotedFindings notes_;
  Log log_{&notes_};
  Losses losses_;
  IabSummary summary_;
};

/// Refuses a profile, since those are MDA's.
void expect_no_profile_for_iab(const Input& input, Profile profile);

}  // namespace mda
