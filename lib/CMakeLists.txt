mda_guide_fuzzers()
mda_add_library(codec)
add_subdirectory(bits)
add_subdirectory(model)
add_subdirectory(codec)

if(MDA_BUILD_RENDER OR MDA_BUILD_TOOLS)
  add_subdirectory(render)
endif()
add_subdirectory(live)
if(MDA_BUILD_TOOLS)
  find_package(PkgConfig REQUIRED)
  find_package(Threads REQUIRED)
  find_package(nlohmann_json 3.11 REQUIRED)
  pkg_check_modules(mda_formats_libraries REQUIRED IMPORTED_TARGET GLOBAL ${mda_formats_needs})
  mda_add_library(formats)
  target_link_libraries(mda_formats PUBLIC mda_render
    PRIVATE PkgConfig::mda_formats_libraries $<BUILD_INTERFACE:Threads::Threads>
      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Boost::headers>
      $<BUILD_INTERFACE:mda_syntax>)
  foreach(folder support audio flow formats processing inspect jobs osc)
    add_subdirectory(${folder})
  endforeach()
endif()
add_subdirectory(c)

mda_publish_library(codec)
if(TARGET mda_render)
  mda_publish_library(render USES codec)
endif()
if(TARGET mda_formats)
  mda_publish_library(formats USES render codec)
endif()

# Highway includes pcm.cpp once for each target, and the generated code has its own inlining budget.
set_source_files_properties(bits/pcm.cpp codec/wire_read.cpp codec/wire_write.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Comparisons in loops over samples tell a fuzzer nothing, and tracing them takes most of its time.
# In the kernels, so do the checks on pointers that ASan and the processor make anyway.
if(MDA_BUILD_FUZZERS)
  set(lighter -fno-sanitize=fuzzer-no-link,null,alignment,pointer-overflow,object-size)
  target_compile_options(mda_render PRIVATE -fno-sanitize-coverage=trace-cmp,indirect-calls)
  set_source_files_properties(bits/pcm.cpp PROPERTIES COMPILE_OPTIONS ${lighter})
  set_source_files_properties(render/kernels.cpp render/fft_bank.cpp render/meter_kernels.cpp
    TARGET_DIRECTORY mda_render PROPERTIES COMPILE_OPTIONS ${lighter})
endif()
