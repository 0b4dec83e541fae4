// ADM-OSC 1.0.
#pragma once

#include <array>
#include <string>

#include "osc/in/vocabulary.hpp"

namespace mda::osc {

class AdmVocabulary {
 public:
  /// False if the address is none of ADM-OSC's.
  bool take(const Delivery& delivery);

 private:
  using Triple = std::array<double, 3>;

  static void set_or_answer(const Delivery& delivery, const char* address, double limit,
                            Triple& triple);
  void change_scene(const Delivery& delivery);

  // MDA has no place for these, so they are kept only for queries.
  Triple listener_place_{};
  Triple listener_turn_{};
  std::string scene_label_;
};

}  // namespace mda::osc
