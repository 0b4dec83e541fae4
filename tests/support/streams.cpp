#include "support/streams.hpp"

#include <stdexcept>

namespace mda::test {

using Step = Decoder::Step;

Decoded decode_all(Bytes stream, DecoderSettings settings, std::size_t piece) {
  Decoded result;
  settings.diagnostics = &result.findings;
  Decoder decoder(settings);
  Stream lent;
  for (Step step; (step = decoder.next()) != Step::end;) {
    if (step == Step::need_input) {
      const Bytes next = stream.first(std::min(piece, stream.size()));
      stream = stream.subspan(next.size());
      lent = Stream(next.begin(), next.end());
      next.empty() ? decoder.finish() : decoder.push(lent);
    } else if (step == Step::frame) {
      result.frames.emplace_back(decoder.bytes().begin(), decoder.bytes().end());
      result.starts.push_back(result.length);
      result.length += decoder.frame().duration;
    } else {
      result.length += step == Step::gap ? decoder.gap() : 0;
      result.packets += step == Step::packet ? 1 : 0;
    }
  }
  return result;
}

Stream rewrite(Bytes stream) {
  Findings findings;
  Decoder decoder;
  Encoder encoder({.diagnostics = &findings});
  decoder.push(stream);
  decoder.finish();
  Stream out;
  for (Step step; (step = decoder.next()) != Step::end;) {
    if (step == Step::frame) append(out, encoder.encode(decoder.frame()));
    if (step == Step::packet) append(out, encoder.encode(decoder.packet()));
  }
  if (findings.errors != 0) throw std::runtime_error(findings.text());
  return out;
}

Bytes RandomProgram::junk() {
  const auto bytes = arena_.make_array<std::byte>(one_in(2) ? 0 : below(200));
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(random_());
  return bytes;
}

const Unparsed* RandomProgram::unparsed(std::size_t children, bool has_end) {
  if (!one_in(8)) return nullptr;
  Unparsed extra{junk(), has_end ? junk() : Bytes{}};
  if (children != 0) {
    const Label kind{one_in(2) ? "\x09" : "\x01\x02\x03", Label::local_kind};
    extra.packets = {
        arena_.make(UnknownPacket{kind, junk(), below(static_cast<unsigned>(children) + 1)}), 1};
  }
  return arena_.make(extra);
}

Position RandomProgram::position() {
  Position result;
  if (!one_in(4)) result.azimuth = Degrees{between(-180, 180)};
  if (!one_in(4)) result.elevation = Degrees{between(-90, 90)};
  if (one_in(4)) result.radius = between(0, 2);
  return result;
}

Source RandomProgram::source() {
  Source result{frame_.assets[below(static_cast<unsigned>(frame_.assets.size()))].id};
  if (slice_start_ != 0 || one_in(4)) result.offset = slice_start_;
  if (one_in(2)) result.gain = one_in(10) ? silent : Decibels{between(-30, 6)};
  return result;
}

Entity RandomProgram::object() {
  Object body{source()};
  if (!one_in(5)) body.position = position();
  if (one_in(3)) body.aperture = Degrees{between(0, 180)};
  if (one_in(4)) body.divergence = Degrees{between(0, 180)};
  if (one_in(5)) body.coherent = one_in(2);
  if (one_in(5)) body.content_kind = one_in(2) ? Label{uri::dialog} : Label{"\x05\x06", 3};
  if (one_in(6)) {
    const auto* gain =
        arena_.make(ChannelGain{{"urn:itu:bs:2051:0:speaker:M+030"}, {between(-20, 0)}});
    body.channel_exceptions = {arena_.make(ChannelException{{}, {gain, below(2)}}), 1};
  }
  if (one_in(6))
    body.position_exceptions = {arena_.make(PositionException{{"urn:example:room"}, position()}),
                                1};

  std::vector<Extension> extensions;
  if (one_in(4)) extensions.emplace_back(NameExtension{"Voix \xc3\xa9"});
  if (one_in(8)) extensions.emplace_back(UnknownExtension{{"urn:example:vendor"}, junk()});
  if (one_in(6))
    extensions.emplace_back(ObjectExtension{{}, {}, 7, between(0, 1), between(0, 1), junk()});
  if (one_in(8))
    extensions.emplace_back(EntityExtension{Loudness{{arena_.make(between(-70, 10)), 1}}});
  const auto kept = arena_.copy_array(extensions);
  return {0, body, kept, unparsed(0, false)};
}

Entity RandomProgram::entity(int depth) {
  const unsigned type = depth < 3 ? below(8) : 7;
  Entity result = type > 3 ? object() : Entity{0, Lfe{source()}};
  if (type < 2) {
    const List<Entity> members = entities(depth + 1);
    result = type == 0 ? Entity{0, Group{members}} : Entity{0, Switch{members}};
    result.unparsed = unparsed(members.size(), true);
  } else if (type == 2) {
    const Entity* channel =
        arena_.make(Entity{8 * next_id_++ + 5, HoaChannel{source(), 1, uri::sn3d}});
    result.body = HoaObject{1, {}, {channel, 1}};
  }
  result.id =
      8 * next_id_++ + static_cast<std::uint32_t>(result.body.index());  // One type to an id.
  return result;
}

List<Entity> RandomProgram::entities(int depth) {
  const auto list = arena_.make_array<Entity>(1 + below(3));
  for (Entity& item : list) item = entity(depth);
  return list;
}

const Frame& RandomProgram::next_frame() {
  arena_.reset();
  frame_ = {uri_, 48000, frame_.offset + frame_.duration};
  frame_.extensions = {arena_.make(Extension{ProgramExtension{}}), 1};
  const auto slices = arena_.make_array<Slice>(1 + below(3));
  for (Slice& slice : slices)
    frame_.duration += slice.duration = static_cast<std::uint16_t>(1 + below(40));

  const auto assets = arena_.make_array<Asset>(1 + below(3));
  for (std::size_t i = 0; i < assets.size(); ++i) {
    const auto samples = arena_.make_array<std::int32_t>(one_in(6) ? 0 : frame_.duration);
    for (std::int32_t& sample : samples) sample = static_cast<std::int32_t>(random_()) / 16;
    assets[i] = {static_cast<std::uint16_t>(20000 * i + below(20000)),
                 one_in(3) ? Encoding::pcm32 : Encoding::pcm24,
                 std::span<const std::int32_t>(samples)};
  }
  frame_.assets = assets;
  slice_start_ = 0;
  for (Slice& slice : slices) {
    next_id_ = 0;
    slice.entities = entities(0);
    slice.unparsed = unparsed(slice.entities.size(), false);
    slice_start_ += slice.duration;
  }
  frame_.slices = slices;
  frame_.unparsed = unparsed(assets.size(), true);
  return frame_;
}

std::vector<Stream> random_frames(unsigned seed, std::size_t count, std::string_view uri) {
  RandomProgram program(seed, uri);
  Findings findings;
  Encoder encoder({.diagnostics = &findings});
  std::vector<Stream> frames(count);
  for (Stream& frame : frames) append(frame, encoder.encode(program.next_frame()));
  if (findings.errors != 0) throw std::runtime_error(findings.text());
  return frames;
}

Stream joined(const std::vector<Stream>& pieces) {
  Stream stream;
  for (const Stream& piece : pieces) append(stream, piece);
  return stream;
}

}  // namespace mda::test
