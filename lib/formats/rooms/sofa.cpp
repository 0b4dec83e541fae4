#include "formats/rooms/sofa.hpp"

#include <mysofa.h>
#include <soxr.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <span>

#include "formats/rooms/sofa_storage.hpp"
#include "support/system.hpp"
#include "support/text/words.hpp"

namespace mda {
namespace {

constexpr std::size_t max_taps = 16384;

std::span<float> sofa_values(const MYSOFA_ARRAY& array) {
  return {array.values, array.values != nullptr ? array.elements : 0};
}

/// Empty if there is none.
std::span<char> sofa_attribute_storage(const MYSOFA_ATTRIBUTE* attribute, std::string_view name) {
  for (; attribute != nullptr; attribute = attribute->next) {
    if (attribute->name != nullptr && attribute->value != nullptr && attribute->name == name)
      return {attribute->value, std::string_view(attribute->value).size()};
  }
  return {};
}

std::string_view sofa_attribute(const MYSOFA_ATTRIBUTE* attributes, std::string_view name) {
  const std::span<char> text = sofa_attribute_storage(attributes, name);
  return {text.data(), text.size()};
}

/// In SOFA's axes: x is to the front and y to the left. `typed` has the coordinates' type.
Vec3 sofa_point(float a, float b, float c, const MYSOFA_ARRAY& typed) {
  float point[] = {a, b, c};
  if (equal_ignoring_case(sofa_attribute(typed.attributes, "Type"), "spherical")) {
    if (lowered(sofa_attribute(typed.attributes, "Units")).starts_with("rad")) {
      point[0] /= static_cast<float>(radians_per_degree);
      point[1] /= static_cast<float>(radians_per_degree);
    }
    mysofa_s2c(point);
  }
  return {point[0], point[1], point[2]};
}

/// From a variable that has one point, or one for each measurement. The origin if it has none.
Vec3 sofa_point_at(const MYSOFA_ARRAY& array, std::size_t measurement, const MYSOFA_ARRAY& typed) {
  const std::span<const float> values = sofa_values(array);
  if (values.size() < 3) return {};
  const std::size_t at = 3 * (measurement % (values.size() / 3));
  return sofa_point(values[at], values[at + 1], values[at + 2], typed);
}

Vec3 in_sofa_axes(Vec3 source) {
  return {source.y, -source.x, source.z};
}

/// How far the first receiver is to the left of the second; 0 if the file does not say.
double first_receiver_leftwards(const MYSOFA_ARRAY& receivers) {
  const std::span<const float> values = sofa_values(receivers);
  const std::size_t step = values.size() / 6;  // The dimensions are R, C, and then I or M.
  if (step == 0) return 0;
  return sofa_point(values[0], values[step], values[2 * step], receivers).y -
         sofa_point(values[3 * step], values[4 * step], values[5 * step], receivers).y;
}

}  // namespace

HeadMeasurements::HeadMeasurements(const std::string& path, Log& log)
    : name_(path.empty() ? "libmysofa's default HRTFs" : printable(path)),
      sofa_(nullptr, mysofa_free),
      lookup_(nullptr, mysofa_lookup_free) {
  load(path);
  check_convention();
  check_dimensions();
  check_values(path, log);
  place_sources_round_the_head();
  find_left_ear(log);
  lookup_.reset(mysofa_lookup_init(sofa_.get()));
  if (lookup_ == nullptr) refuse(name_, "libmysofa cannot index its source positions");
}

void HeadMeasurements::load(const std::string& path) {
  // libmysofa seeks in it.
  if (path == "-" || (!path.empty() && !InputFile(path).size()))
    refuse(name_, "a SOFA file cannot be read from a pipe or standard input");
  int error = MYSOFA_OK;
  sofa_.reset(mysofa_load(path.empty() ? nullptr : path.c_str(), &error));
  if (sofa_ != nullptr && error == MYSOFA_OK) return;
  if (path.empty() && error > 0 && error < MYSOFA_INVALID_FORMAT) {
    errno = error;  // Below its own codes, it passes on errno.
    fail_io(name_, "open");
  }
  if (error == MYSOFA_NO_MEMORY) refuse(name_, "this SOFA file is damaged, or too large to load");
  if (path.empty()) refuse(name_, fmt::format("libmysofa cannot load them (error {})", error));
  refuse(name_, why_sofa_does_not_load(InputFile(path)));
}

void HeadMeasurements::check_convention() const {
  for (const auto& [key, wanted] :
       {std::pair{"SOFAConventions", "SimpleFreeFieldHRIR"}, {"DataType", "FIR"}}) {
    const std::string_view found = sofa_attribute(sofa_->attributes, key);
    if (!equal_ignoring_case(trimmed(found), wanted))
      refuse(name_, fmt::format("its {} is {}; only {} can be used", key, shown(found), wanted));
  }
  const std::string_view type = sofa_attribute(sofa_->SourcePosition.attributes, "Type");
  if (!equal_ignoring_case(type, "spherical") && !equal_ignoring_case(type, "cartesian"))
    refuse(name_, "the Type of SourcePosition is " + shown(type) + ", not spherical or cartesian");
}

void HeadMeasurements::check_dimensions() const {
  if (sofa_->R != 2)
    refuse(name_, fmt::format("it has {}, and a head has two ears", counted(sofa_->R, "receiver")));
  if (sofa_->E != 1)
    refuse(name_, fmt::format("it has {}; one is expected", counted(sofa_->E, "emitter")));
  if (sofa_->M == 0 || sofa_->N == 0)
    refuse(name_, "its dimension M or N is empty or unlimited, which libmysofa cannot read");
  const std::uint64_t count = sofa_->M;
  const auto expect = [this](bool holds, std::string_view variable, std::string_view dimensions) {
    if (!holds)
      refuse(name_, fmt::format("{} is missing, or is not of type double with dimensions {}",
                                variable, dimensions));
  };
  const auto has_dimensions = [](const MYSOFA_ARRAY& array, std::string_view wanted) {
    const std::string_view found = sofa_attribute(array.attributes, "DIMENSION_LIST");
    return found.empty() || found == wanted;
  };
  expect(sofa_values(sofa_->SourcePosition).size() == 3 * count &&
             has_dimensions(sofa_->SourcePosition, "M,C"),
         "SourcePosition", "M, C");
  expect(sofa_values(sofa_->DataIR).size() / 2 / count == sofa_->N &&
             has_dimensions(sofa_->DataIR, "M,R,N"),
         "Data.IR", "M, R, N");
  expect(!sofa_values(sofa_->DataSamplingRate).empty(), "Data.SamplingRate", "I or M");
  const std::size_t delays = sofa_values(sofa_->DataDelay).size();
  expect(delays == 0 || delays == 2 ||
             (delays == 2 * count && has_dimensions(sofa_->DataDelay, "M,R")),
         "Data.Delay", "I, R or M, R");
}

void HeadMeasurements::check_values(const std::string& path, Log& log) const {
  std::string fault;
  const std::span<const float> rates = sofa_values(sofa_->DataSamplingRate);
  if (!(rates[0] >= 8000 && rates[0] <= 768000)) {
    fault = fmt::format("its sample rate of {} Hz is not between 8 and 768 kHz", rates[0]);
  } else if (std::ranges::count(rates, rates[0]) != std::ssize(rates)) {
    fault = "its measurements have different sample rates";
  }
  // netCDF fills what was never written with about 1e37.
  const auto is_plausible = [](float value) { return std::abs(value) < 1e12F; };
  for (const auto& [variable, array] : {std::pair{"Data.IR", &sofa_->DataIR},
                                        {"Data.Delay", &sofa_->DataDelay},
                                        {"SourcePosition", &sofa_->SourcePosition}}) {
    if (!std::ranges::all_of(sofa_values(*array), is_plausible))
      fault = fmt::format("{} has values that are missing, infinite or not numbers", variable);
  }
  std::size_t silent_rows = 0;
  for (std::size_t row = 0; row < 2 * std::size_t{sofa_->M}; ++row)
    silent_rows += energy(row) == 0 ? 1 : 0;
  const std::string silence =
      fmt::format("{} of its {} responses are silent", silent_rows, 2 * std::size_t{sofa_->M});
  if (silent_rows == 2 * std::size_t{sofa_->M}) fault = silence;

  if (const auto cause = path.empty() ? std::nullopt : why_sofa_is_misread(InputFile(path))) {
    if (!fault.empty() || silent_rows != 0) refuse(name_, *cause);
    log.warn(name_ + ": " + *cause);  // Perhaps only in a variable that we do not use.
  }
  if (!fault.empty()) refuse(name_, fault);
  if (silent_rows != 0) log.warn(name_ + ": " + silence);
}

/// Positions are given in the room, where the listener may stand anywhere and face any way.
void HeadMeasurements::place_sources_round_the_head() {
  MYSOFA_ARRAY& sources = sofa_->SourcePosition;
  const MYSOFA_ARRAY& view = sofa_->ListenerView;
  for (std::size_t m = 0; m < sofa_->M; ++m) {
    const Vec3 source = sofa_point_at(sources, m, sources) -
                        sofa_point_at(sofa_->ListenerPosition, m, sofa_->ListenerPosition);
    const Vec3 ahead = sofa_point_at(view, m, view);
    const Vec3 front = length(ahead) > 0 ? unit(ahead) : Vec3{1, 0, 0};
    Vec3 side = cross(sofa_point_at(sofa_->ListenerUp, m, view), front);
    if (!(length(side) > 1e-3)) side = cross({0, 0, 1}, front);
    const Vec3 left = unit(side);
    const Vec3 seen{dot(source, front), dot(source, left), dot(source, cross(front, left))};
    if (!(length(seen) > 1e-6 && length(seen) < 1e13)) {
      refuse(name_, fmt::format("measurement {} has no direction: its source is at the listener's "
                                "position, or the listener's position or view is invalid",
                                m + 1));
    }
    sources.values[3 * m] = static_cast<float>(seen.x);
    sources.values[3 * m + 1] = static_cast<float>(seen.y);
    sources.values[3 * m + 2] = static_cast<float>(seen.z);
  }
  // For mysofa_lookup_init(). The two names of a type are equally long.
  std::ranges::copy(std::string_view("cartesian"),
                    sofa_attribute_storage(sources.attributes, "Type").begin());
}

/// Many published files have the signs of their ear positions the wrong way round, so the responses
/// decide if they can: a head shades the far ear.
void HeadMeasurements::find_left_ear(Log& log) {
  double first_as_left = 0;
  double second_as_left = 0;
  for (std::size_t m = 0; m < sofa_->M; ++m) {
    const double leftwards = direction_of_measurement(m).y;
    if (std::abs(leftwards) < 0.5) continue;
    first_as_left += energy(2 * m + (leftwards > 0 ? 0 : 1));
    second_as_left += energy(2 * m + (leftwards > 0 ? 1 : 0));
  }
  const std::size_t declared = first_receiver_leftwards(sofa_->ReceiverPosition) < -1e-4 ? 1 : 0;
  constexpr double clear_ratio = 2;
  left_receiver_ = declared;
  if (first_as_left > clear_ratio * second_as_left) left_receiver_ = 0;
  if (second_as_left > clear_ratio * first_as_left) left_receiver_ = 1;
  if (left_receiver_ == declared) return;
  if (left_receiver_ == 0) {
    log.note(name_ +
             ": ReceiverPosition puts the right ear first, but the first responses are those of a "
             "left ear, and are used as such");
  } else {
    log.warn(name_ +
             ": sources on the left are louder at the right ear, so the ears are exchanged; either "
             "they are stored right first, or the azimuths run clockwise");
  }
}

HeadResponse HeadMeasurements::nearest(Vec3 source, std::uint32_t rate) const {
  const std::size_t first = 2 * nearest_measurement(source);
  return {rate, response(first + left_receiver_, rate), response(first + 1 - left_receiver_, rate)};
}

double HeadMeasurements::degrees_to_nearest(Vec3 source) const {
  const Vec3 found = direction_of_measurement(nearest_measurement(source));
  return std::acos(std::clamp(dot(found, in_sofa_axes(source)), -1.0, 1.0)) / radians_per_degree;
}

std::size_t HeadMeasurements::nearest_measurement(Vec3 source) const {
  const Vec3 wanted = in_sofa_axes(source);
  float place[] = {static_cast<float>(wanted.x), static_cast<float>(wanted.y),
                   static_cast<float>(wanted.z)};
  const int index = mysofa_lookup(lookup_.get(), place);
  if (index < 0) refuse(name_, "libmysofa cannot search its source positions");
  return static_cast<std::size_t>(index);
}

Vec3 HeadMeasurements::direction_of_measurement(std::size_t measurement) const {
  const float* position = sofa_->SourcePosition.values + 3 * measurement;
  return unit({position[0], position[1], position[2]});
}

double HeadMeasurements::energy(std::size_t row) const {
  double sum = 0;
  for (const double tap : sofa_values(sofa_->DataIR).subspan(row * sofa_->N, sofa_->N))
    sum += tap * tap;
  return sum;
}

std::vector<float> HeadMeasurements::response(std::size_t row, double rate) const {
  constexpr std::size_t lead = 32;  // Room for the resampler's ringing.
  const double own_rate = sofa_->DataSamplingRate.values[0];
  const std::span<const float> taps = sofa_values(sofa_->DataIR).subspan(row * sofa_->N, sofa_->N);
  // In samples, for sets that keep it apart from the responses.
  const std::span<const float> delays = sofa_values(sofa_->DataDelay);
  const double delay = delays.empty() ? 0 : delays[row % delays.size()];
  if (delay < 0) refuse(name_, fmt::format("Data.Delay has a negative value, {}", delay));
  if ((delay + sofa_->N) * rate / own_rate > max_taps) {
    refuse(name_, fmt::format("a response lasts {:.0f} ms, which at {} Hz is over the limit of {} "
                              "samples",
                              1000 * (delay + sofa_->N) / own_rate, rate, max_taps));
  }
  std::vector<float> in(lead + static_cast<std::size_t>(std::lround(delay)));
  in.insert(in.end(), taps.begin(), taps.end());
  if (rate == own_rate) return in;
  std::vector<float> out(
      static_cast<std::size_t>(static_cast<double>(in.size()) * rate / own_rate));
  if (const soxr_error_t error =
          soxr_oneshot(own_rate, rate, 1, in.data(), in.size(), nullptr, out.data(), out.size(),
                       nullptr, nullptr, nullptr, nullptr))
    refuse(name_, fmt::format("the responses cannot be resampled: {}", error));
  return out;
}

}  // namespace mda
