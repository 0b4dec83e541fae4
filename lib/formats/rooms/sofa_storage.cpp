#include "formats/rooms/sofa_storage.hpp"

#include <cstdint>
#include <initializer_list>

#include "support/error.hpp"

namespace mda {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1A\n";
constexpr std::string_view sofa_storage_advice =
    "rewrite it with: nccopy -k nc4 -u -d 4 -s IN.sofa OUT.sofa";

bool holds_any(const InputFile& file, std::initializer_list<std::string_view> patterns) {
  constexpr std::size_t overlap = 64;  // More than any pattern has.
  std::string block(1 << 20, '\0');
  for (std::uint64_t position = 0;; position += block.size() - overlap) {
    const std::string_view bytes(block.data(), file.read(position, block));
    for (const std::string_view pattern : patterns) {
      if (bytes.contains(pattern)) return true;
    }
    if (bytes.size() < block.size()) return false;
  }
}

/// The superblock's end-of-file address; 0 if it is not in the usual form, with 8-byte offsets.
std::uint64_t declared_hdf5_size(std::string_view head) {
  const bool is_early_version = head[8] == 0 || head[8] == 1;
  if (head[is_early_version ? 13 : 9] != 8) return 0;
  const std::size_t at = is_early_version ? 40 + 4 * static_cast<std::size_t>(head[8]) : 28;
  std::uint64_t size = 0;
  for (std::size_t i = 0; i < 8; ++i)
    size |= std::uint64_t{static_cast<unsigned char>(head[at + i])} << (8 * i);
  return size;
}

}  // namespace

std::string why_sofa_does_not_load(const InputFile& file) {
  constexpr std::size_t superblock_size = 56;
  const std::string head = file.peek(0, superblock_size);
  if (head.empty()) return "the file is empty";
  if (head.starts_with("CDF"))
    return fmt::format("this is netCDF-3, and SOFA needs netCDF-4; {}", sofa_storage_advice);
  if (head.starts_with("version https://git-lfs"))
    return "this is not a SOFA file, but Git LFS's pointer to one";
  if (!head.starts_with(hdf5_signature)) return "this is not a SOFA file";
  if (head.size() < superblock_size) return "this SOFA file is cut short";
  const std::uint64_t declared = declared_hdf5_size(head);
  if (const std::uint64_t size = file.size().value_or(declared); size < declared)
    return fmt::format("this SOFA file is cut short: it has {} of its {} bytes", size, declared);
  if (!holds_any(file, {"SOFAConventions"})) return "this is HDF5, but not a SOFA file";
  return fmt::format(
      "libmysofa cannot read this SOFA file: it is damaged, or has checksums, uncompressed chunks "
      "or an unlimited dimension; for the last two, {}",
      sofa_storage_advice);
}

std::optional<std::string> why_sofa_is_misread(const InputFile& file) {
  // The start of a filter pipeline message with deflate as its only filter, in versions 1 and 2.
  // libmysofa undoes the shuffle filter on all compressed data.
  if (holds_any(file, {"\1\1\0\0\0\0\0\0\1\0\x08\0\1\0\1\0deflate"sv, "\2\1\1\0\1\0\1\0"sv})) {
    return fmt::format(
        "it has data compressed without HDF5's shuffle filter, which libmysofa misreads; {}",
        sofa_storage_advice);
  }
  // The start of a datatype message for big-endian doubles.
  if (holds_any(file, {"\x11\x21\x3F\0\x08\0\0\0\0\0\x40\0"sv}))
    return "it has big-endian numbers, which libmysofa misreads; save it as little-endian";
  return std::nullopt;
}

}  // namespace mda
