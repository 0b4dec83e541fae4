// The EAR's diffuse path (EBU Tech 3388, 7.4): a filter for each loudspeaker, and the delay that
// keeps the direct path in step.
#pragma once

#include <complex>
#include <vector>

#include "render/bus.hpp"
#include "render/ear/speakers.hpp"
#include "render/fft.hpp"

namespace mda::adm {

class DiffuseFilter {
 public:
  static constexpr std::size_t max_block = 2048;

  explicit DiffuseFilter(std::vector<ear::Speaker> speakers);

  /// Folds the diffuse bus into the direct one, which comes out ear::decorrelation_delay late.
  void process(Mix& mix);

 private:
  using Spectrum = std::vector<std::complex<float>>;

  void process_block(const Mix& mix, std::size_t first, std::size_t count);
  void transform(std::span<const float> signal, Spectrum& spectrum);
  void add_filtered(std::size_t lane, std::span<const float> signal);

  std::vector<ear::Speaker> speakers_;
  RealFft fft_;
  std::vector<Spectrum> filters_;          ///< Each is designed when it is first needed.
  std::vector<std::vector<float>> ahead_;  ///< The output from now on, as far as it is known.
  std::vector<float> samples_;
  Spectrum spectrum_;
};

}  // namespace mda::adm
