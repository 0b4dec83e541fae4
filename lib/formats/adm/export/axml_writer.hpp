// Writes the axml and chna chunks for a tree of audioObjects.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/adm/export/block_writer.hpp"
#include "support/output_file.hpp"
#include "support/spool.hpp"

namespace mda::adm {

struct OutChannel {
  std::size_t index = 0;  ///< Its IDs follow from this, and its blocks are this text of the spool.
  std::size_t track = 0;
  std::string name;
  bool is_lfe = false;
  std::string common_id;  ///< Set if it is a common definition.
};

struct OutObject {
  std::size_t index = 0;
  std::string name;
  Interval time;
  Type type = Type::unknown;  ///< Unknown if it only holds others.
  std::string common_pack;
  std::vector<OutChannel> channels;
  std::vector<OutObject> children;
  bool is_switch = false;
  std::string_view content_kind;  ///< That of all the objects in it, if they agree.
  std::optional<Interactivity> interactivity;
  std::string content_name;  ///< By default that of its kind.
};

struct OutProgramme {
  std::string name;
  std::uint32_t sample_rate = 48000;
  int bit_depth = 24;
  Interval time;
  ProgrammeLoudness loudness;
  std::size_t track_count = 0;
  std::vector<OutObject> objects;
};

/// "00031001" for the first channel of Objects.
[[nodiscard]] std::string id_digits(Type type, std::size_t index);
[[nodiscard]] std::string object_id(std::size_t index);

/// The file must allow rewriting.
void write_adm_chunks(OutputFile& file, const OutProgramme& programme, const Spool& blocks);

}  // namespace mda::adm
