#include "codec/frame_parser.hpp"

#include <string_view>
#include <utility>

#include "bits/crc.hpp"
#include "codec/entity_rules.hpp"
#include "codec/framing.hpp"
#include "codec/rules.hpp"
#include "codec/to_model.hpp"
#include "codec/wire.hpp"
#include "mda/ssl/reader.hpp"
#include "model/text.hpp"

namespace mda {
namespace {

/// The standard leaves open the CRC's start value, whether it covers the packet's kind and
/// length, and whether it covers its own presence bit. Each is one bit of a reading.
constexpr unsigned crc_reading_count = 8;

std::uint16_t crc_by_reading(unsigned reading, Bytes bytes, const ssl::Coverage& coverage) {
  return crc16_from(
      (reading & 1) != 0 ? 0xFFFF : augmented_crc_start,
      {bytes.data(), (reading & 2) != 0 ? coverage.payload_begin : coverage.struct_begin,
       coverage.end + ((reading & 4) != 0 ? 1 : 0)});
}

class OddityReporter : public ssl::OddityListener {
 public:
  explicit OddityReporter(Reporter& reporter) : reporter_(reporter) {}

  void misspelt(const char* field, const char* type, const char* part,
                std::uint64_t bit_position) noexcept override {
    const std::string_view name = type;
    const Rule& broken = std::string_view(part) == "fReserved" ? rule::reserved_bits
                         : name == "BERUInt32"                 ? rule::short_length
                         : name == "Label"                     ? rule::long_label
                                                               : rule::short_integer;
    reporter_.move_to((bit_position - 1) / 8);
    reporter_.lint(broken, {field});
  }

  void nonzero_padding(std::uint64_t bit_position) noexcept override {
    reporter_.move_to(bit_position / 8);
    reporter_.lint(rule::padding);
  }

 private:
  Reporter& reporter_;
};

/// Returns whether there was one.
bool report_failure(const ssl::Failure& failure, const Limits& limits, Reporter& reporter) {
  if (failure.fault == ssl::Fault::none) return false;
  reporter.move_to(failure.bit_position / 8);
  if (failure.fault == ssl::Fault::too_deep) {
    reporter.spoil(rule::nesting, {{}, limits.nesting});
  } else if (failure.fault == ssl::Fault::no_memory) {
    reporter.spoil(rule::metadata_bytes, {{}, limits.metadata_bytes});
  } else {
    reporter.spoil(failure.fault == ssl::Fault::overrun ? rule::overrun : rule::cut_short,
                   {failure.field});
  }
  return true;
}

bool is_core_namespace(ssl::ByteView uri) {
  if (!uri.empty() && uri[uri.size() - 1] == '/') uri = uri.subview(0, uri.size() - 1);
  return uri == syntax::constant::program_namespace;
}

}  // namespace

FrameParser::FrameParser(const DecoderSettings& settings, Reporter& reporter)
    : limits_(settings.limits),
      reporter_(reporter),
      arena_(limits_.metadata_bytes, limits_.preallocate),
      validator_(limits_, settings.profile, reporter, arena_) {}

std::optional<FrameHeader> FrameParser::header(Bytes bytes) noexcept {
  arena_.reset();
  return read_header(bytes, reporter_);
}

std::optional<FrameStamp> FrameParser::stamp_of(Bytes bytes) noexcept {
  arena_.reset();
  Reporter unheard(nullptr, Reporter::Mode::playing);
  const std::optional<FrameHeader> found = read_header(bytes, unheard);
  return found ? std::optional(found->stamp) : std::nullopt;
}

const Frame* FrameParser::parse_again(Bytes bytes) noexcept {
  reporter_.begin_frame(std::nullopt, 0);
  PacketWalk walk{.size = static_cast<std::size_t>(wire::measure_packet(bytes).size)};
  const std::optional<FrameHeader> first = header(bytes.first(walk.size));
  const PacketWalk::End end =
      walk.resume(bytes, PacketWalk::Over::rest_of_frame, bytes.size(), nullptr);
  return first && end == PacketWalk::End::frame_end && parse(bytes, walk, *first) ? &frame_
                                                                                  : nullptr;
}

std::optional<FrameHeader> FrameParser::read_header(Bytes bytes, Reporter& reporter) noexcept {
  syntax::FrameHeaderPacket packet;
  const ssl::Failure failure = wire::read(bytes, arena_, packet);
  // Another version may have another syntax, so it is the cause of any failure.
  if (packet.bitstream_version != syntax::constant::bitstream_version &&
      (failure.fault == ssl::Fault::none || packet.bitstream_version != 0)) {
    reporter.spoil(rule::version, {"fBitstreamVersion", packet.bitstream_version});
    return std::nullopt;
  }
  if (report_failure(failure, limits_, reporter)) return std::nullopt;

  const ValueReader values(arena_);
  FrameHeader result{{uri_hash(values.text(packet.program_uri)), sample_rate_of(packet.sample_rate),
                      packet.offset, packet.duration}};
  const bool is_settled = program_ == result.stamp.program && crc_reading_;
  for (unsigned reading = 0; packet.crc && !result.crc_reading && reading < crc_reading_count;
       ++reading) {
    if (is_settled && reading != crc_reading_) continue;
    if (crc_by_reading(reading, bytes, packet.crc_coverage) == packet.crc)
      result.crc_reading = reading;
  }
  if (packet.crc && !result.crc_reading) {
    reporter.spoil(rule::crc_mismatch, {"fCRC"});
    return std::nullopt;
  }
  if (result.stamp.sample_rate == 0) {
    reporter.spoil(rule::rate_label, {"fSampleRate", {}, values.text(packet.sample_rate.uri)});
    return std::nullopt;
  }
  return result;
}

bool FrameParser::parse(Bytes reach, const PacketWalk& walk, const FrameHeader& header) noexcept {
  arena_.reset();
  OddityReporter oddities(reporter_);
  syntax::Frame syntax;
  const ssl::Failure failure = wire::read(reach.first(walk.size), arena_, limits_.nesting,
                                          reporter_.is_thorough() ? &oddities : nullptr, syntax);
  if (report_failure(failure, limits_, reporter_)) return false;

  const std::span<std::uint32_t> places = arena_.make_array<std::uint32_t>(walk.packets + 1);
  const ReadFrame read = places.empty() ? ReadFrame{} : to_model(syntax, arena_, reporter_, places);
  frame_ = read.frame;
  reporter_.move_to(0);
  if (arena_.exhausted()) reporter_.spoil(rule::metadata_bytes, {{}, limits_.metadata_bytes});
  if (read.has_unparsed_bytes && hides_frame(reach.subspan(1), walk.size - 1, &header.stamp)) {
    reporter_.spoil(rule::swallows_frame, {"fLength"});
  }
  if (reporter_.is_spoiled()) return false;

  const ssl::ByteView& name = syntax.frame_header_packet.program_namespace.uri;
  if (!is_core_namespace(name)) {
    reporter_.mention(rule::wrong_namespace,
                      {"fProgramNamespace", {}, ValueReader(arena_).text(name)});
  }
  if (!header.crc_reading) reporter_.lint(rule::crc_absent, {"fCRC"});
  // A frame that was found by searching is parsed twice, and that is not time going back.
  const bool is_same_frame = validated_ == header.stamp && !is_accepted_;
  if (!is_same_frame && starts_program(validated_, header.stamp)) validator_.end_program();
  validated_ = header.stamp;
  is_accepted_ = false;
  validator_.check(frame_, places);
  if (reporter_.is_spoiled()) validator_.reject(frame_);
  return !reporter_.is_spoiled();
}

void FrameParser::accept(const FrameHeader& header) noexcept {
  validator_.accept();
  is_accepted_ = true;
  if (program_ != header.stamp.program) crc_reading_.reset();
  program_ = header.stamp.program;
  if (crc_reading_ || !header.crc_reading) return;
  crc_reading_ = header.crc_reading;
  reporter_.move_to(0);
  if (crc_reading_ != 0U) reporter_.report(rule::crc_variant, {"fCRC"});
}

UnknownPacket FrameParser::unknown_packet(Bytes bytes) noexcept {
  arena_.reset();
  syntax::UnexpectedPacket syntax;
  report_failure(wire::read(bytes, arena_, syntax), limits_, reporter_);
  const UnknownPacket packet = ValueReader(arena_).packet(syntax);
  check_packet(packet, reporter_);
  return packet;
}

std::uint64_t FrameParser::slice_total(Bytes packets) noexcept {
  std::uint64_t total = 0;
  while (!packets.empty()) {
    const wire::PacketExtent extent = wire::measure_packet(packets);
    if (extent.size == 0 || extent.size > packets.size()) break;
    syntax::SliceHeaderPacket slice;
    if (extent.kind == wire::PacketKind::slice_header &&
        wire::read(packets, arena_, slice).fault == ssl::Fault::none) {
      total += slice.duration;
    }
    packets = packets.subspan(static_cast<std::size_t>(extent.size));
  }
  return total;
}

bool FrameParser::hides_frame(Bytes bytes, std::size_t size, const FrameStamp* after) noexcept {
  Reporter unheard(nullptr, Reporter::Mode::playing);
  for (std::size_t start = find_frame_start(bytes, 0), next = 0; start < size; start = next) {
    next = find_frame_start(bytes, start + 1);  // Stopping there keeps the search linear.
    const std::optional<FrameHeader> found =
        read_header(bytes.subspan(start, next - start), unheard);
    if (found && (after == nullptr || (found->stamp.program == after->program &&
                                       found->stamp.offset == after->offset + after->duration))) {
      return true;
    }
  }
  return false;
}

}  // namespace mda
