// mda_layout: rooms and headphones from files. It is in mda-formats, with the readers that it
// needs.
#include "c/c_layout.hpp"

#include "c/bridge.hpp"
#include "mda/formats.hpp"

mda_status mda_layout_load(const char* name_or_path, const mda_settings* settings,
                           mda_layout** layout) {
  return mda::create_for_c(layout, settings, [name_or_path] {
    if (name_or_path == nullptr) throw std::invalid_argument("name_or_path is null");
    return mda::load_layout(name_or_path);
  });
}

mda_status mda_layout_load_binaural(const char* sofa_path, const mda_settings* settings,
                                    mda_layout** layout) {
  return mda::create_for_c(layout, settings, [sofa_path] {
    return mda::binaural_layout(sofa_path != nullptr ? sofa_path : "");
  });
}

void mda_layout_destroy(mda_layout* layout) {
  delete layout;
}
