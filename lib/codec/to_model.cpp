#include "codec/to_model.hpp"

#include <tuple>

#include "codec/rules.hpp"
#include "codec/wire.hpp"
#include "model/wire_codes.hpp"

namespace mda {
namespace {

class FrameReader : ValueReader {
 public:
  FrameReader(Arena& memory, Reporter& reporter, std::span<std::uint32_t> places)
      : ValueReader(memory), reporter_(reporter), next_place_(places.data()) {}

  ReadFrame frame(const syntax::Frame& in) {
    const syntax::FrameHeaderPacket& header = in.frame_header_packet;
    Frame out{text(header.program_uri), sample_rate_of(header.sample_rate), header.offset,
              header.duration};
    if (header.extensions) out.extensions = extensions(*header.extensions);

    Extras extras{header.surplus, in.frame_end_packet.surplus, in.assets.size() + in.slices.size()};
    out.assets = children<Asset>(in.assets, &syntax::Frame_assets::asset_frame_packet, extras);
    out.slices = children<Slice>(in.slices, &syntax::Frame_slices::slice, extras);
    out.unparsed = unparsed(extras);
    return {out, has_unparsed_bytes_};
  }

 private:
  /// What is gathered for an Unparsed while a parent's items are read.
  struct Extras {
    ssl::ByteView surplus;
    ssl::ByteView end_surplus;
    std::size_t item_count = 0;
    std::span<UnknownPacket> packets;
    std::size_t packet_count = 0;
    std::uint32_t child_count = 0;
  };

  template <class Packet>
  void note_place(const Packet& packet) {
    place_ = static_cast<std::uint32_t>(packet.bit_position / 8);
    *next_place_++ = place_;
  }

  template <class Child, class Item, class Member>
  List<Child> children(const ssl::Array<Item>& items, Member member, Extras& extras) {
    Child* out = items.empty() ? nullptr : arena.storage<Child>(items.size());
    std::size_t count = 0;
    for (const Item& item : items) {
      if (out == nullptr) break;
      if (item.*member != nullptr) {
        read(*(item.*member), *new (out + count++) Child(std::get<Child>(blanks_)));
        ++extras.child_count;
      } else if (item.unexpected_packet != nullptr) {
        keep(*item.unexpected_packet, extras);
      }
    }
    return {out, count};
  }

  void keep(const syntax::UnexpectedPacket& in, Extras& extras) {
    if (const wire::PacketKind kind = wire::kind_of(in.kind); kind != wire::PacketKind::unknown) {
      reporter_.move_to(in.bit_position / 8);
      return reporter_.spoil(
          kind == wire::PacketKind::entity_end ? rule::unpaired : rule::packet_order, {"fKind"});
    }
    if (extras.packets.empty()) extras.packets = arena.make_array<UnknownPacket>(extras.item_count);
    if (extras.packets.empty()) return;
    UnknownPacket& out = extras.packets[extras.packet_count++];
    out = packet(in);
    out.position = extras.child_count;
  }

  const Unparsed* unparsed(const Extras& extras) {
    if (extras.surplus.empty() && extras.end_surplus.empty() && extras.packet_count == 0)
      return nullptr;
    has_unparsed_bytes_ = true;
    return arena.make(Unparsed{bytes(extras.surplus),
                               bytes(extras.end_surplus),
                               {extras.packets.data(), extras.packet_count}});
  }

  void read(const syntax::AssetFramePacket& in, Asset& out) {
    note_place(in);
    out.id = in.id;
    out.encoding = in.encoding.uri == syntax::constant::pcm24_encoding   ? Encoding::pcm24
                   : in.encoding.uri == syntax::constant::pcm32_encoding ? Encoding::pcm32
                                                                         : Encoding::other;
    if (out.encoding == Encoding::other) out.other_encoding = label(in.encoding);
    out.samples =
        PackedAudio{in.asset_bytes.data(), static_cast<std::uint32_t>(in.asset_bytes.size()),
                    static_cast<std::uint8_t>(in.asset_bytes.bit())};
    if (in.surplus.empty()) return;
    out.surplus = bytes(in.surplus);
    has_unparsed_bytes_ = true;
  }

  void read(const syntax::Slice& in, Slice& out) {
    note_place(in.slice_header_packet);
    Extras extras{in.slice_header_packet.surplus, {}, in.items.size()};
    out.duration = in.slice_header_packet.duration;
    out.entities = children<Entity>(in.items, &syntax::Slice_items::entity, extras);
    out.unparsed = unparsed(extras);
  }

  void read(const syntax::Entity& in, Entity& out) {
    if (in.object_fragment != nullptr) {
      object(in.object_fragment->object_fragment_packet, out);
    } else if (in.lfe_fragment != nullptr) {
      fragment(in.lfe_fragment->lfe_fragment_packet, out, out.body.emplace<Lfe>().source);
    } else if (in.group != nullptr) {
      out.body = Group{members(in.group->group_start_packet, in.group->items, out)};
    } else if (in.switch_ != nullptr) {
      out.body = Switch{members(in.switch_->switch_start_packet, in.switch_->items, out)};
    } else if (const auto* channel = in.hoa_mono_source_fragment) {
      HoaChannel& body = out.body.emplace<HoaChannel>();
      fragment(*channel, out, body.source);
      body.number = channel->channel_number;
      if (channel->normalization_type) body.normalization = text(*channel->normalization_type);
    } else if (const auto* hoa = in.hoa_object_fragment) {
      const auto& start = hoa->hoa_object_fragment_start_packet;
      HoaObject body{.order = start.hoa_order, .members = members(start, hoa->items, out)};
      if (start.adaptor_matrix) {
        body.adaptor_matrix =
            list(*start.adaptor_matrix, [](int code) { return MatrixCode{code}.value(); });
      }
      out.body = body;
    }
  }

  template <class Packet>
  void entity(const Packet& in, Entity& out) {
    note_place(in);
    out.id = in.id;
    if (in.extensions) out.extensions = extensions(*in.extensions);
  }

  template <class Start, class Item>
  List<Entity> members(const Start& start, const ssl::Array<Item>& items, Entity& out) {
    entity(start, out);
    const auto* end = items.empty() ? nullptr : items[items.size() - 1].end_packet;
    if (end == nullptr) {
      reporter_.move_to(place_, out.id);
      reporter_.spoil(rule::unpaired, {"fKind"});
    }
    Extras extras{start.surplus, end != nullptr ? end->surplus : ssl::ByteView{}, items.size()};
    const List<Entity> result = children<Entity>(items, &Item::member, extras);
    out.unparsed = unparsed(extras);
    return result;
  }

  template <class Packet>
  void fragment(const Packet& in, Entity& out, Source& source) {
    entity(in, out);
    if (!in.surplus.empty()) out.unparsed = unparsed({in.surplus});
    source.offset = in.asset_offset;
    if (in.gain) source.gain = GainCode{*in.gain}.value();
    const std::uint32_t asset = asset_id_of(in.asset_uri);
    if (asset == external_asset_id) {
      source.external_uri = text(in.asset_uri);
    } else if (asset == invalid_asset_id) {
      reporter_.move_to(place_, out.id);
      reporter_.spoil(rule::asset_missing, {"fAssetURI", {}, text(in.asset_uri)});
    } else {
      source.asset = static_cast<std::uint16_t>(asset);
    }
  }

  void object(const syntax::ObjectFragmentPacket& in, Entity& out) {
    Object& body = *std::get_if<Object>(&out.body);
    fragment(in, out, body.source);
    if (in.position) read_position(*in.position, in.id, body.position.emplace());
    if (in.aperture) body.aperture = ExtentCode{*in.aperture}.value();
    if (in.divergence) body.divergence = ExtentCode{*in.divergence}.value();
    if (in.coherent) body.coherent = *in.coherent != 0;
    if (in.content_kind) body.content_kind = label(*in.content_kind);
    if (in.channel_exceptions) {
      body.channel_exceptions = list(*in.channel_exceptions, [this](const auto& exception) {
        return ChannelException{
            label(exception.target_configuration), list(exception.gains, [this](const auto& gain) {
              return ChannelGain{label(gain.channel), ChannelGainCode{gain.gain}.value()};
            })};
      });
    }
    if (in.position_exceptions) {
      body.position_exceptions = list(*in.position_exceptions, [&](const auto& exception) {
        PositionException result{label(exception.target_configuration)};
        read_position(exception.position, in.id, result.position);
        return result;
      });
    }
  }

  void read_position(const syntax::Position& in, std::uint32_t id, Position& out) {
    if (in.radius) out.radius = RadiusCode{*in.radius}.value();
    if (in.azimuth) out.azimuth = AzimuthCode{*in.azimuth}.value();
    if (in.elevation == reserved_elevation_code) {
      reporter_.move_to(place_, id);
      reporter_.mention(rule::elevation, {"fElevation"});
    } else if (in.elevation) {
      out.elevation = ElevationCode{*in.elevation}.value();
    }
  }

  Reporter& reporter_;
  std::tuple<Asset, Slice, Entity> blanks_;  ///< At these sizes, copying is quicker than clearing.
  std::uint32_t* next_place_;
  std::uint32_t place_ = 0;
  bool has_unparsed_bytes_ = false;
};

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): no variant of the model can lose its value.
ReadFrame to_model(const syntax::Frame& syntax, Arena& arena, Reporter& reporter,
                   std::span<std::uint32_t> places) noexcept {
  return FrameReader(arena, reporter, places).frame(syntax);
}

}  // namespace mda
