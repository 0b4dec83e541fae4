#include "formats/adm/document/matrix.hpp"

#include <cmath>

namespace mda::adm {
namespace {

constexpr double longest_matrix_delay = 1000;

/// Either of an encoding and a decoding matrix may be the one that names the other.
const PackFormat* partner_of(const Document& document, const PackFormat& pack,
                             std::vector<Ref> PackFormat::* forward,
                             std::vector<Ref> PackFormat::* back, Budget& budget) {
  if (!(pack.*forward).empty()) return &document.follow(document.packs, (pack.*forward)[0], pack);
  for (const auto& [key, other] : document.packs) {
    for (const Ref& ref : other.*back) {
      budget.spend(pack);
      if (key_of(ref.id) == key_of(pack.id)) return &other;
    }
  }
  return nullptr;
}

/// Multiplies the matrices out, so that each channel is a sum of tracks.
class MatrixExpander {
 public:
  MatrixExpander(const Document& document, const std::vector<Item>& carried, Budget& budget)
      : document_(document), budget_(budget) {
    for (const Item& item : carried) tracks_.emplace(item.channel, item.track);
  }

  /// `stages` is the number of matrices that may lie between the tracks and this channel.
  void expand(const ChannelFormat& channel, std::size_t stages, MatrixTerm term,
              std::vector<MatrixTerm>& mix) {
    budget_.spend(channel);
    if (const auto found = tracks_.find(&channel); found != tracks_.end()) {
      const std::optional<std::size_t> track = found->second;
      if (track && term.gain != 0) mix.push_back({*track, term.gain, term.delays});
      return;
    }
    if (channel.type != Type::matrix || stages == 0 || channel.blocks.empty())
      document_.refuse(channel, 0,
                       "a matrix takes it as an input, but it is not in the input pack");
    const Block& block = channel.blocks[0];
    if (channel.blocks.size() > 1 || block.start != 0 || block.end != unending)
      unsupported = "a Matrix with timed blocks";
    for (const Coefficient& coefficient : channel.coefficients) {
      check(coefficient);
      const double sign = std::abs(coefficient.phase) == 180 ? -1 : 1;
      MatrixTerm earlier = term;
      earlier.gain = std::clamp(term.gain * block.values.gain * coefficient.gain * sign, -1e6, 1e6);
      earlier.delays[stages - 1] = coefficient.delay;
      expand(document_.follow(document_.channels, coefficient.input, channel), stages - 1, earlier,
             mix);
    }
  }

  std::string unsupported;

 private:
  void check(const Coefficient& coefficient) {
    if (coefficient.is_variable) unsupported = "a Matrix with a variable coefficient";
    if (std::fmod(coefficient.phase, 180) != 0) unsupported = "a Matrix with a phase shift";
    if (coefficient.delay < 0 || coefficient.delay > longest_matrix_delay)
      unsupported = fmt::format("a Matrix delay outside 0 to {} ms", longest_matrix_delay);
  }

  const Document& document_;
  Budget& budget_;
  std::map<const ChannelFormat*, std::optional<std::size_t>> tracks_;
};

}  // namespace

std::optional<MatrixChain> chain_of(const Document& document, const PackFormat& pack,
                                    Budget& budget) {
  MatrixChain chain{.last = &pack};
  if (!pack.output) {
    chain.encode = &pack;
    chain.last = partner_of(document, pack, &PackFormat::decoders, &PackFormat::encoders, budget);
  } else if (!pack.input) {
    chain.encode = partner_of(document, pack, &PackFormat::encoders, &PackFormat::decoders, budget);
  }
  if (chain.last == nullptr || !chain.last->output) return std::nullopt;
  chain.output = &document.follow(document.packs, *chain.last->output, *chain.last);
  const PackFormat& first = chain.encode != nullptr ? *chain.encode : *chain.last;
  if (first.input) chain.input = &document.follow(document.packs, *first.input, first);
  if (first.type != Type::matrix || chain.last->type != Type::matrix)
    document.refuse(pack, 0, "its encoding or decoding pack is not of the Matrix type");
  if (chain.output->type == Type::matrix ||
      (chain.input != nullptr && chain.input->type == Type::matrix)) {
    document.refuse(pack, 0, "its input or output pack is itself of the Matrix type");
  }
  return chain;
}

std::string apply_matrix(const Document& document, const MatrixChain& chain,
                         const std::vector<Item>& carried, AllocatedPack& output, Budget& budget) {
  std::map<const ChannelFormat*, Item*> unfed;
  for (Item& item : output.items) unfed.emplace(item.channel, &item);
  MatrixExpander expander(document, carried, budget);
  for (const Ref& ref : chain.last->channels) {
    const ChannelFormat& channel = document.follow(document.channels, ref, *chain.last);
    if (!channel.output) document.refuse(channel, 0, "it has no outputChannelFormatIDRef");
    const auto found = unfed.find(&document.follow(document.channels, *channel.output, channel));
    if (found == unfed.end()) {
      document.refuse(channel, channel.output->line,
                      "its output channel is not in the output pack, or is fed twice");
    }
    Item& item = *found->second;
    unfed.erase(found);
    expander.expand(channel, chain.encode != nullptr ? 2 : 1, {}, item.mix);
    // A track that is only passed on stays bit-exact.
    if (item.mix.size() == 1 && item.mix[0].gain == 1 &&
        item.mix[0].delays == MatrixTerm{}.delays) {
      item.track = item.mix[0].track;
      item.mix.clear();
    }
  }
  if (!unfed.empty())
    document.refuse(*chain.last, 0, "it does not feed every channel of its output pack");
  return expander.unsupported;
}

}  // namespace mda::adm
