find_package(PkgConfig REQUIRED)
pkg_check_modules(mda_render_libraries REQUIRED IMPORTED_TARGET GLOBAL ${mda_render_needs})

mda_add_library(render)
target_sources(mda_render PRIVATE
  hull.cpp direction_grid.cpp layouts.cpp routing.cpp room.cpp
  extent_table.cpp vbap/point_panner.cpp vbap/vbap_panner.cpp object_gains.cpp
  ambisonics.cpp kernels.cpp mixer.cpp
  decorrelator.cpp fft.cpp fft_bank.cpp convolver.cpp loudness_meter.cpp leveller.cpp output_stage.cpp
  gap_fader.cpp frame_check.cpp renderer_state.cpp renderer.cpp)
target_sources(mda_render PRIVATE head_loudness.cpp meter_kernels.cpp program_meters.cpp)
target_link_libraries(mda_render PUBLIC mda_codec
  PRIVATE $<BUILD_INTERFACE:Boost::headers> hwy::hwy PkgConfig::mda_render_libraries)
# Highway includes these once for each target.
set_source_files_properties(kernels.cpp fft_bank.cpp meter_kernels.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_subdirectory(ear)
