// What the live encoder and the live player can have to say. docs/live.md lists it for users.
#pragma once

#include "mda/diagnostics.hpp"

namespace mda::rule {

// clang-format off
inline constexpr Rule change_too_late{"change-too-late", Severity::error, "",
    "a change is stamped before audio that was already pushed"};
inline constexpr Rule change_far_ahead{"change-far-ahead", Severity::warning, "",
    "a change seems to be stamped on the programme's timeline, but times count from the first "
    "sample pushed, without first_offset"};
inline constexpr Rule change_dropped{"change-dropped", Severity::error, "",
    "a change could not go on air, for the reason just given, and is dropped; its time"};
inline constexpr Rule schedule_full{"limit-metadata-bytes", Severity::error, "",
    "the changes that are waiting need more memory than the limit; bytes"};
inline constexpr Rule slices_thinned{"slices-thinned", Severity::warning, "",
    "changes are put off a little, to keep frames within the limits; slices in a frame"};
inline constexpr Rule id_unknown{"id-unknown", Severity::error, "",
    "no entity with this id is on air at that time"};
inline constexpr Rule id_not_yet_known{"id-not-yet-known", Severity::note, "",
    "nothing that is on air or scheduled suits this change; it is kept in case something comes"};
inline constexpr Rule id_of_member{"id-of-member", Severity::error, "",
    "this id is a member's, and only a top-level entity can be removed"};
inline constexpr Rule id_not_member{"id-not-member", Severity::error, "",
    "this id is a top-level entity's, and not a member's"};
inline constexpr Rule too_many_new_ids{"limit-new-ids", Severity::error, "",
    "too many ids come and go within one frame"};
inline constexpr Rule layout_unknown{"layout-unknown", Severity::error, "",
    "no built-in layout of loudspeakers has this name"};
inline constexpr Rule complexity_raised{"complexity-corrected", Severity::warning, "7.4.1",
    "the content is more complex than was declared, so the frame declares the truth"};
inline constexpr Rule wrong_channel_count{"channel-count", Severity::error, "",
    "the number of channels pushed is not the one set up"};
inline constexpr Rule latency_corrected{"latency-corrected", Severity::warning, "",
    "frames kept coming too early or too late, so the delay is changed; samples added"};
inline constexpr Rule buffer_full{"limit-buffer-bytes", Severity::error, "",
    "more has arrived than the buffer holds, so what was waiting is dropped; bytes"};
// clang-format on

}  // namespace mda::rule
