// The rules that can be checked on the model. The Decoder and the Encoder share them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "bits/arena.hpp"
#include "codec/label_memo.hpp"
#include "codec/reporter.hpp"
#include "mda/codec.hpp"
#include "model/asset_index.hpp"
#include "model/complexity.hpp"
#include "model/id_table.hpp"

namespace mda {

class Validator {
 public:
  Validator(const Limits& limits, Profile profile, Reporter& reporter, Arena& scratch);

  /// `places` is as to_model() fills it, or empty.
  void check(const Frame& frame, std::span<const std::uint32_t> places = {}) noexcept;
  /// Makes the frame last checked count towards its programme.
  void accept() noexcept;
  /// Leaves no trace of the frame last checked.
  void reject(const Frame& frame) noexcept;
  /// Call between programmes and at the end of the stream.
  void end_program() noexcept;

 private:
  struct Identity {
    std::uint64_t last_slice = 0;
    std::uint32_t first_frame = 0;  ///< Counted from 1; 0 while the type is not settled.
    std::uint8_t type = 0;
  };

  void move_on(std::optional<std::uint32_t> entity = {});
  void check_header(const Frame& frame);
  void check_assets(const Frame& frame);
  void check_slice(const Slice& slice);
  void check_entity(const Entity& entity, const Entity* parent, std::uint32_t depth);
  void lint_entity(const Entity& entity, const Entity* parent);
  void check_announced(List<Extension> extensions);
  void check_source(const Source& source);
  void check_identity(const Entity& entity);
  void check_complexity();

  Limits limits_;
  Profile profile_;
  Reporter& reporter_;
  Arena& scratch_;
  AssetIndex assets_;
  IdTable<Identity> identities_;
  LabelMemo labels_;

  // The frame in hand.
  std::span<const std::uint32_t> places_;
  std::uint16_t frame_duration_ = 0;
  std::uint16_t slice_duration_ = 0;
  std::size_t entities_in_slice_ = 0;
  bool has_program_extension_ = false;
  bool has_hoa_ = false;
  bool is_over_limit_ = false;
  std::optional<Complexity> declared_;
  MeasuredComplexity measured_;

  // The programme so far.
  std::uint64_t slices_ = 0;
  std::uint32_t frames_ = 0;
  std::optional<Complexity> program_declared_;
  MeasuredComplexity program_measured_;
};

}  // namespace mda
