// Every finding that the codec can make. docs/validation.md lists them for users.
#pragma once

#include "mda/diagnostics.hpp"

namespace mda::rule {

// clang-format off
// Packets
inline constexpr Rule stream_empty{"no-frame", Severity::error, "6.2.2",
    "no MDA frame was found"};
inline constexpr Rule bytes_skipped{"bytes-skipped", Severity::error, "6.2.2",
    "bytes that are not part of a sound frame were skipped"};
inline constexpr Rule overrun{"packet-overrun", Severity::error, "6.4.1",
    "a field runs past the end of its packet or extension"};
inline constexpr Rule kind_not_local{"kind-not-local", Severity::error, "6.4.1",
    "a packet's kind is not a local label"};
inline constexpr Rule kind_not_unknown{"kind-not-unknown", Severity::error, "6.5.1",
    "an unknown packet or extension has a known kind or name"};
inline constexpr Rule name_not_uri{"extension-name-not-uri", Severity::error, "6.4.6",
    "an extension's name is not a URI label"};
inline constexpr Rule short_length{"noncanonical-length", Severity::warning, "6.4.10",
    "a length is not in its canonical form"};
inline constexpr Rule short_integer{"noncanonical-integer", Severity::warning, "6.4.11",
    "a packed integer is narrower than its full width"};
inline constexpr Rule long_label{"noncanonical-label", Severity::warning, "6.4.4",
    "a one-byte label is in the long form"};
inline constexpr Rule local_label{"label-not-uri", Severity::warning, "6.3.1",
    "a local label stands where a URI belongs, so it matches nothing"};
inline constexpr Rule reserved_bits{"reserved-bits", Severity::warning, "6.4.10",
    "reserved bits are not zero"};
inline constexpr Rule padding{"nonzero-padding", Severity::warning, "A.3",
    "padding bits are not zero"};
inline constexpr Rule invalid_utf8{"invalid-utf8", Severity::error, "6.4.15",
    "text is not valid UTF-8"};
inline constexpr Rule invalid_uri{"invalid-uri", Severity::error, "4.8.5",
    "this is not a valid URI"};
inline constexpr Rule out_of_range{"value-out-of-range", Severity::error, "4.5",
    "the stream cannot hold this value"};

// Frames
inline constexpr Rule version{"bitstream-version", Severity::error, "6.3.2.2",
    "the bitstream version is not 3"};
inline constexpr Rule wrong_namespace{"program-namespace", Severity::error, "6.3.2.3",
    "the namespace is not that of the MDA core"};
inline constexpr Rule uri_too_long{"program-uri-length", Severity::error, "4.5.5.2",
    "the programme URI has more than 64 characters"};
inline constexpr Rule rate_label{"sample-rate-label", Severity::error, "6.3.2.5",
    "the label gives no sample rate"};
inline constexpr Rule unusual_rate{"sample-rate-unusual", Severity::warning, "6.3.2.5",
    "the sample rate is neither 48000 nor 96000"};
inline constexpr Rule crc_mismatch{"crc-mismatch", Severity::error, "6.3.2.9",
    "the frame header does not match its CRC"};
inline constexpr Rule crc_variant{"crc-variant", Severity::warning, "6.3.2.9",
    "the CRC follows another reading of the standard"};
inline constexpr Rule crc_absent{"crc-absent", Severity::note, "6.3.2.9",
    "the frame header has no CRC"};
inline constexpr Rule duration{"frame-duration", Severity::error, "6.3.2.8",
    "the frame's duration is not the sum of its slices"};
inline constexpr Rule packet_order{"packet-order", Severity::error, "6.2.3",
    "a packet is out of order: header, assets, slices, end"};
inline constexpr Rule cut_short{"frame-cut-short", Severity::error, "6.2.3",
    "the frame is cut short: it has no end packet"};
inline constexpr Rule swallows_frame{"frame-overlong", Severity::error, "6.4.1",
    "a wrong length reaches into a later frame"};
inline constexpr Rule rate_changed{"sample-rate-changed", Severity::error, "4.5.5.3",
    "the sample rate changes within a programme"};
inline constexpr Rule new_rate{"new-sample-rate", Severity::note, "4.5.5.3",
    "a new programme starts at another sample rate"};
inline constexpr Rule overlap{"frame-overlap", Severity::error, "4.6.1",
    "the frame starts before the last one ended; samples"};
inline constexpr Rule gap{"frame-gap", Severity::warning, "6.3.2.7",
    "time is missing before this frame; samples"};
inline constexpr Rule offset_wraps{"frame-offset-wraps", Severity::warning, "6.3.2.7",
    "the frame runs past the last offset that 64 bits can hold"};
inline constexpr Rule splice{"splice", Severity::warning, "",
    "time jumps too far to fill with silence; seconds"};

// Assets
inline constexpr Rule asset_id{"asset-id-repeated", Severity::error, "6.3.3.2",
    "two assets of the frame have one id"};
inline constexpr Rule asset_partial{"asset-partial-sample", Severity::error, "6.3.4.2",
    "an asset ends in the middle of a sample"};
inline constexpr Rule asset_encoding{"asset-encoding-unknown", Severity::warning, "6.3.4.1",
    "an asset's encoding is unknown, so it is silent"};
inline constexpr Rule asset_missing{"asset-missing", Severity::error, "6.3.15.2",
    "the frame has no asset with this id"};
inline constexpr Rule asset_short{"asset-too-short", Severity::error, "6.3.15.3",
    "the fragment runs past the end of its asset"};

// Entities
inline constexpr Rule empty_slice{"entity-in-empty-slice", Severity::error, "4.5.6.1",
    "a slice of duration 0 holds an entity"};
inline constexpr Rule id_repeated{"id-repeated", Severity::error, "4.5.6.2",
    "an id appears twice in one slice"};
inline constexpr Rule id_type{"id-changes-type", Severity::error, "4.5.6.2",
    "an id was of another type earlier"};
inline constexpr Rule unpaired{"start-end-unpaired", Severity::error, "6.2.9",
    "a start packet and an end packet do not pair up in the slice"};
inline constexpr Rule switch_empty{"switch-empty", Severity::error, "6.2.10",
    "a switch has no member"};
inline constexpr Rule elevation{"elevation-reserved", Severity::error, "6.4.8.4",
    "the elevation has the reserved code 2047, and is taken as 0"};
inline constexpr Rule target_repeated{"exception-target-repeated", Severity::error, "4.5.11.6",
    "two exceptions have the same target"};
inline constexpr Rule channel_repeated{"exception-channel-repeated", Severity::error, "4.5.16.2",
    "an exception lists a channel twice"};
inline constexpr Rule lfe_exception{"lfe-in-exception", Severity::warning, "4.5.17.3",
    "an exception lists an LFE channel"};

// Broadcast
inline constexpr Rule no_program_extension{"program-extension-missing", Severity::error, "7.3.3.1",
    "a broadcast element needs the programme extension"};
inline constexpr Rule unannounced{"broadcast-extension-unannounced", Severity::warning, "7.3.3.1",
    "an unknown extension is in the broadcast namespace, but there is no programme extension"};
inline constexpr Rule misplaced{"extension-misplaced", Severity::error, "7.3",
    "an extension is on the wrong kind of host"};
inline constexpr Rule extension_repeated{"extension-repeated", Severity::error, "7.3",
    "an extension appears twice on one host"};
inline constexpr Rule loudness_range{"loudness-range", Severity::error, "7.4.2.2",
    "a loudness is out of its range"};
inline constexpr Rule loudness_units{"loudness-units", Severity::error, "7.4.2.2",
    "a loudness has the wrong units"};
inline constexpr Rule loudness_empty{"loudness-empty", Severity::warning, "7.4.3.1",
    "a loudness has no value"};
inline constexpr Rule interactive_exception{"interactivity-with-exception", Severity::error, "7.3.5.2.1",
    "an interactive object has a rendering exception"};
inline constexpr Rule snap{"snap-range", Severity::error, "7.3.5.2.4",
    "snap is above 1"};
inline constexpr Rule dialog_fraction{"dialog-fraction-range", Severity::error, "7.3.5.2.5",
    "the dialogue fraction is above 1"};
inline constexpr Rule bed_members{"bed-members", Severity::error, "7.4.5.2.1",
    "a bed's members do not match its configuration"};
inline constexpr Rule drc_point{"drc-point-range", Severity::error, "7.4.4.2.1",
    "a point of a compression curve is outside -61 to 0"};
inline constexpr Rule drc_order{"drc-curve-unordered", Severity::warning, "7.4.4.2.1",
    "the input levels of a compression curve do not rise from point to point"};
inline constexpr Rule drc_no_curve{"drc-curve-missing", Severity::warning, "7.4.4.2.1",
    "a DRC profile has no curve, and its name is not that of a known one"};
inline constexpr Rule complexity{"complexity-exceeded", Severity::error, "7.4.1",
    "the content is more complex than the programme declares"};
inline constexpr Rule complexity_loose{"complexity-overstated", Severity::warning, "7.4.1",
    "the content never reaches the complexity that the programme declares"};
inline constexpr Rule hoa_member{"hoa-member", Severity::error, "7.2.2.1",
    "HOA channels, and nothing else, belong in an HOA object"};
inline constexpr Rule hoa_order{"hoa-order", Severity::error, "7.2.3.2.1",
    "the HOA order is negative"};
inline constexpr Rule hoa_number{"hoa-channel-number", Severity::error, "7.2.2.2.1",
    "an HOA channel's number is missing, repeated or beyond the order"};
inline constexpr Rule hoa_matrix{"hoa-matrix-size", Severity::error, "7.2.3.2.2",
    "the adaptor matrix does not have a column for each member"};
inline constexpr Rule hoa_normalization{"hoa-normalization", Severity::error, "7.5.5",
    "the HOA normalisation is unknown"};
inline constexpr Rule hoa_fuma{"hoa-fuma-order", Severity::error, "7.5.5",
    "FuMa is defined only up to order 3"};

// Profiles
inline constexpr Rule profile_objects{"profile-objects", Severity::error, "7.5.2",
    "more objects sound at once than the profile allows"};
inline constexpr Rule profile_radius{"profile-radius", Severity::error, "6.4.8.2",
    "D-Cinema requires a radius of 1"};

// Calls
inline constexpr Rule pushed_too_soon{"push-too-soon", Severity::error, "",
    "a piece was pushed before the last was used up, and the rest of that is lost; bytes"};
inline constexpr Rule pushed_after_end{"push-after-end", Severity::warning, "",
    "a piece was pushed after the end of the stream, without a reset"};
inline constexpr Rule sample_not_finite{"sample-not-finite", Severity::warning, "",
    "a sample is not a number or is infinite, and became 0 or full scale; channel"};
inline constexpr Rule sample_clipped{"sample-clipped", Severity::warning, "",
    "a sample is beyond full scale, and was clipped; channel"};

// Limits
inline constexpr Rule frame_bytes{"limit-frame-bytes", Severity::error, "",
    "a length goes beyond the limit on a frame's size; bytes"};
inline constexpr Rule metadata_bytes{"limit-metadata-bytes", Severity::error, "",
    "a frame's metadata needs more memory than the limit; bytes"};
inline constexpr Rule entities{"limit-entities-per-slice", Severity::error, "",
    "a slice has more entities than the limit"};
inline constexpr Rule nesting{"limit-nesting", Severity::error, "",
    "entities nest more deeply than the limit"};
inline constexpr Rule order_limit{"limit-hoa-order", Severity::error, "",
    "the HOA order is above the limit"};
// clang-format on

}  // namespace mda::rule
