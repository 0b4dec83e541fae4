mda_add_library(codec)
add_subdirectory(bits)
add_subdirectory(model)
add_subdirectory(codec)

if(MDA_BUILD_RENDER OR MDA_BUILD_TOOLS)
  add_subdirectory(render)
endif()
add_subdirectory(live)
if(MDA_BUILD_TOOLS)
  add_subdirectory(formats)
  add_subdirectory(jobs)
endif()
add_subdirectory(c)

mda_publish_library(codec)
if(TARGET mda_render)
  mda_publish_library(render USES codec)
endif()
if(TARGET mda_formats)
  mda_publish_library(formats USES render codec)
endif()

# Highway includes these once for each target, and the generated code has its own inlining budget.
set_source_files_properties(bits/pcm.cpp render/kernels.cpp codec/wire_read.cpp codec/wire_write.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
