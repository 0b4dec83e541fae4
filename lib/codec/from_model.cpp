#include "codec/from_model.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "codec/to_model.hpp"
#include "model/samples.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

constexpr Unparsed nothing_unparsed;

const Unparsed& or_nothing(const Unparsed* unparsed) {
  return unparsed != nullptr ? *unparsed : nothing_unparsed;
}

template <class Sample>
bool holds_only_zeros(const Asset& asset) {
  const auto* samples = std::get_if<std::span<const Sample>>(&asset.samples);
  return samples != nullptr &&
         std::all_of(samples->begin(), samples->end(), [](Sample sample) { return sample == 0; });
}

class FrameWriter : ValueWriter {
 public:
  FrameWriter(const Frame& frame, Arena& memory, Reporter& findings)
      : ValueWriter(memory, findings),
        frame_(frame),
        planar_(arena.make_array<const Asset*>(frame.assets.size())) {}

  WritableFrame frame() {
    const Unparsed& unparsed = or_nothing(frame_.unparsed);
    syntax::Frame out;
    out.frame_header_packet = {
        .bitstream_version = syntax::constant::bitstream_version,
        .program_namespace = {Label::uri_kind, syntax::constant::program_namespace},
        .program_uri = ssl::ByteView(frame_.program_uri),
        .sample_rate = {Label::uri_kind,
                        numbered(syntax::constant::sample_rate_prefix, frame_.sample_rate, "Hz")},
        .extensions = extensions(frame_.extensions),
        .offset = frame_.offset,
        .duration = frame_.duration,
        .crc = 0,
        .surplus = ssl::ByteView(unparsed.surplus)};
    out.frame_end_packet.surplus = ssl::ByteView(unparsed.end_surplus);

    const UnknownPacket* among_slices =
        std::find_if(unparsed.packets.begin(), unparsed.packets.end(),
                     [this](const UnknownPacket& p) { return p.position > frame_.assets.size(); });
    const auto before = static_cast<std::size_t>(among_slices - unparsed.packets.begin());
    children(frame_.assets, {unparsed.packets.begin(), before}, 0,
             &syntax::Frame_assets::asset_frame_packet, out.assets);
    children(frame_.slices, {among_slices, unparsed.packets.size() - before}, frame_.assets.size(),
             &syntax::Frame_slices::slice, out.slices);
    return {out, planar_.first(planar_count_)};
  }

 private:
  ssl::ByteView numbered(const ssl::ByteView& prefix, std::uint32_t number,
                         std::string_view suffix = "") {
    constexpr std::size_t max_digits = 10;
    char* text = arena.storage<char>(prefix.size() + max_digits + suffix.size());
    if (text == nullptr) return {};
    std::memcpy(text, prefix.data(), prefix.size());
    char* end = std::to_chars(text + prefix.size(), text + prefix.size() + max_digits, number).ptr;
    return ssl::ByteView(std::string_view(text, std::copy(suffix.begin(), suffix.end(), end)));
  }

  /// Merges the children with the unknown packets, and leaves room for an end packet.
  template <class Child, class Item, class Syntax>
  void children(List<Child> in, List<UnknownPacket> packets, std::size_t first_position,
                const Syntax* Item::* member, ssl::Array<Item>& out) {
    const std::span<Item> items = arena.make_array<Item>(in.size() + packets.size() + 1);
    if (items.empty()) return;
    out = ssl::Array<Item>::of(items);
    Item* item = items.data();
    const UnknownPacket* unknown = packets.begin();
    for (std::size_t i = 0; i <= in.size(); ++i) {
      while (unknown != packets.end() &&
             (i == in.size() || unknown->position <= first_position + i)) {
        (item++)->unexpected_packet = arena.make(packet(*unknown++));
      }
      if (Syntax* made = i < in.size() ? make((item++)->*member) : nullptr) write(in[i], *made);
    }
  }

  template <class T>
  T* make(const T*& pointer) {
    T* made = arena.make<T>();
    pointer = made;
    return made;
  }

  void write(const Asset& in, syntax::AssetFramePacket& out) {
    out.id = in.id;
    out.surplus = ssl::ByteView(in.surplus);
    out.encoding = in.encoding == Encoding::other
                       ? label(in.other_encoding)
                       : syntax::Label{Label::uri_kind, in.encoding == Encoding::pcm24
                                                            ? syntax::constant::pcm24_encoding
                                                            : syntax::constant::pcm32_encoding};
    const std::size_t count = sample_count(in);
    if (const auto* packed = std::get_if<PackedAudio>(&in.samples)) {
      if ((packed->data == nullptr && packed->size != 0) || packed->bit > 7) {
        return reporter.spoil(rule::out_of_range, {"fAssetBytes"});
      }
      out.asset_bytes = {packed->data, packed->size, packed->bit};
    } else if (in.encoding == Encoding::other || count > UINT32_MAX / 4) {
      reporter.spoil(rule::out_of_range, {"fAssetBytes"});
    } else if (count != 0 && planar_count_ < planar_.size()) {
      const bool is_silent = holds_only_zeros<float>(in) || holds_only_zeros<std::int32_t>(in);
      if (is_silent && count <= frame_.duration) return;
      out.asset_bytes = {nullptr, count * pcm::bytes_per_sample(width_of(in.encoding))};
      planar_[planar_count_++] = &in;
    }
  }

  void write(const Slice& in, syntax::Slice& out) {
    const Unparsed& unparsed = or_nothing(in.unparsed);
    out.slice_header_packet = {.duration = in.duration, .surplus = ssl::ByteView(unparsed.surplus)};
    children(in.entities, unparsed.packets, 0, &syntax::Slice_items::entity, out.items);
  }

  void write(const Entity& in, syntax::Entity& out) {
    reporter.move_to(0, in.id);
    if (const auto* body = std::get_if<Object>(&in.body)) {
      if (auto* made = make(out.object_fragment)) object(in, *body, made->object_fragment_packet);
    } else if (const auto* lfe = std::get_if<Lfe>(&in.body)) {
      if (auto* made = make(out.lfe_fragment)) fragment(in, lfe->source, made->lfe_fragment_packet);
    } else if (std::holds_alternative<Group>(in.body)) {
      if (auto* made = make(out.group)) container(in, made->group_start_packet, made->items);
    } else if (std::holds_alternative<Switch>(in.body)) {
      if (auto* made = make(out.switch_)) container(in, made->switch_start_packet, made->items);
    } else if (const auto* channel = std::get_if<HoaChannel>(&in.body)) {
      if (auto* made = make(out.hoa_mono_source_fragment)) {
        fragment(in, channel->source, *made);
        made->channel_number = channel->number;
        if (channel->normalization)
          made->normalization_type = ssl::ByteView(*channel->normalization);
      }
    } else if (auto* made = make(out.hoa_object_fragment)) {
      hoa_object(in, *std::get_if<HoaObject>(&in.body), *made);
    }
  }

  template <class Packet>
  void entity(const Entity& in, Packet& out) {
    out.id = in.id;
    if (in.extensions.is_written()) out.extensions = extensions(in.extensions);
    if (in.unparsed != nullptr) out.surplus = ssl::ByteView(in.unparsed->surplus);
  }

  template <class Start, class Item>
  void container(const Entity& in, Start& start, ssl::Array<Item>& items) {
    entity(in, start);
    const Unparsed& unparsed = or_nothing(in.unparsed);
    children(members_of(in), unparsed.packets, 0, &Item::member, items);
    if (auto* end = items.empty() ? nullptr : make(items.items[items.count - 1].end_packet)) {
      end->surplus = ssl::ByteView(unparsed.end_surplus);
    }
  }

  void hoa_object(const Entity& in, const HoaObject& body, syntax::HOAObjectFragment& out) {
    auto& start = out.hoa_object_fragment_start_packet;
    start.hoa_order = body.order;
    array(body.adaptor_matrix, start.adaptor_matrix, [this](float value, std::int16_t& code) {
      quantise<MatrixCode>(value, "adaptorMatrix", code);
    });
    // A reader would take that much surplus for another column.
    const auto column_bytes = static_cast<std::size_t>(2 * (body.order + 1) * (body.order + 1));
    if (start.adaptor_matrix && or_nothing(in.unparsed).surplus.size() >= column_bytes) {
      reporter.spoil(rule::hoa_matrix, {"adaptorMatrix"});
    }
    container(in, start, out.items);
  }

  template <class Packet>
  void fragment(const Entity& in, const Source& source, Packet& out) {
    entity(in, out);
    out.asset_uri = source.external_uri
                        ? ssl::ByteView(*source.external_uri)
                        : numbered(syntax::constant::asset_uri_prefix, source.asset);
    if (source.external_uri && asset_id_of(out.asset_uri) != external_asset_id) {
      reporter.spoil(rule::out_of_range, {"fAssetURI", {}, *source.external_uri});
    }
    out.asset_offset = source.offset;
    quantise<GainCode>(source.gain, "fGain", out.gain);
  }

  void position(const Position& in, syntax::Position& out) const {
    quantise<RadiusCode>(in.radius, "fRadius", out.radius);
    quantise<AzimuthCode>(in.azimuth, "fAzimuth", out.azimuth);
    quantise<ElevationCode>(in.elevation, "fElevation", out.elevation);
  }

  void object(const Entity& in, const Object& body, syntax::ObjectFragmentPacket& out) {
    fragment(in, body.source, out);
    if (body.position) position(*body.position, out.position.emplace());
    quantise<ExtentCode>(body.aperture, "fAperture", out.aperture);
    quantise<ExtentCode>(body.divergence, "fDivergence", out.divergence);
    out.coherent = body.coherent;
    if (body.content_kind) out.content_kind = label(*body.content_kind);
    array(body.channel_exceptions, out.channel_exceptions, [this](const auto& from, auto& to) {
      to.target_configuration = label(from.target);
      array(from.gains, to.gains, [this](const ChannelGain& gain, syntax::ChannelGain& code) {
        code.channel = label(gain.channel);
        quantise<ChannelGainCode>(gain.gain, "fGains", code.gain);
      });
    });
    array(body.position_exceptions, out.position_exceptions, [this](const auto& from, auto& to) {
      to.target_configuration = label(from.target);
      position(from.position, to.position);
    });
  }

  const Frame& frame_;
  std::span<const Asset*> planar_;
  std::size_t planar_count_ = 0;
};

}  // namespace

WritableFrame from_model(const Frame& frame, Arena& arena, Reporter& reporter) noexcept {
  return FrameWriter(frame, arena, reporter).frame();
}

}  // namespace mda
