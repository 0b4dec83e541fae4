mda_add_library(render)
target_sources(mda_render PRIVATE
  hull.cpp layouts.cpp routing.cpp room.cpp
  extent_table.cpp vbap/point_panner.cpp vbap/vbap_panner.cpp object_gains.cpp
  kernels.cpp mixer.cpp decorrelator.cpp output_stage.cpp renderer.cpp)
target_link_libraries(mda_render PUBLIC mda_codec PRIVATE hwy::hwy)
