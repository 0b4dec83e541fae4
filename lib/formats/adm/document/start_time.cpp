#include "formats/adm/document/start_time.hpp"

#include <cmath>

#include "audio/audio_metadata.hpp"
#include "render/ear/block_mixer.hpp"

namespace mda::adm {

std::uint64_t start_of(const Master& master, const Contents& contents, std::uint32_t sample_rate,
                       Losses& losses) {
  const double stated = contents.programme != nullptr ? contents.programme->start : 0;
  const double reference =
      static_cast<double>(time_reference_of(master.file)) / master.required_audio().sample_rate;
  const bool has_reference = reference > 0 && reference < latest_time_reference;
  // ADM's times are rounded to five decimals, so where the two agree the reference is more exact.
  const bool agree = std::abs(reference - stated) < 2e-5;
  if (has_reference && (stated == 0 || agree)) return to_samples(reference, sample_rate);
  if (reference != 0)
    losses.add("the file's time reference is not the programme's start, and was ignored");
  return ear::sample_at(stated * sample_rate);
}

}  // namespace mda::adm
