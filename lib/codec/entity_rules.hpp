// The rules that one entity or one extension can break by itself.
#pragma once

#include <string_view>

#include "bits/arena.hpp"
#include "codec/label_memo.hpp"
#include "codec/reporter.hpp"
#include "mda/codec.hpp"

namespace mda {

void check_uri(std::string_view uri, std::string_view field, Reporter& reporter) noexcept;
void check_packet(const UnknownPacket& packet, Reporter& reporter) noexcept;
void check_unparsed(const Unparsed& unparsed, Reporter& reporter) noexcept;

void check_object(const Object& object, Profile profile, Arena& scratch, LabelMemo& memo,
                  Reporter& reporter) noexcept;
void check_hoa(const HoaObject& hoa, Reporter& reporter) noexcept;

/// `host` is null for the extensions of a frame.
void check_extensions(List<Extension> extensions, const Entity* host, Reporter& reporter) noexcept;

}  // namespace mda
