# mda_add_library(NAME) makes the static library mda_NAME. Its folders add their sources and
# dependencies to it. The tools and the tests link it, since they use its private headers too.
function(mda_add_library name)
  add_library(mda_${name} STATIC)
  mda_give_public_interface(mda_${name} ${name})
  target_include_directories(mda_${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib)
  # A program in C does not link these by itself.
  target_link_libraries(mda_${name} INTERFACE "$<INSTALL_INTERFACE:$<$<LINK_LANGUAGE:C>:stdc++;m>>")
endfunction()

function(mda_give_public_interface target name)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME mda-${name})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

# mda_publish_library(NAME [USES other ...]) makes mda::NAME, static or shared, and installs it.
function(mda_publish_library name)
  cmake_parse_arguments(arg "" "" "USES" ${ARGN})
  set(target mda_${name})
  if(BUILD_SHARED_LIBS)
    set(target mda_${name}_shared)
    add_library(${target} SHARED $<TARGET_OBJECTS:mda_${name}>)
    mda_give_public_interface(${target} ${name})
    list(TRANSFORM arg_USES REPLACE "(.+)" "mda_\\1_shared")
    # Public symbols of the other libraries come from their shared forms. Private helpers are
    # hidden there, so they come from the archives, and stay hidden here.
    target_link_libraries(${target} PUBLIC ${arg_USES} PRIVATE $<BUILD_INTERFACE:mda_${name}>)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed
      LINKER:--version-script,${PROJECT_SOURCE_DIR}/tools/cmake/exports.map)
    set_target_properties(${target} PROPERTIES
      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH "$ORIGIN")
  endif()
  add_library(mda::${name} ALIAS ${target})
  if(PROJECT_IS_TOP_LEVEL)
    install(TARGETS ${target} EXPORT mda-${name})
    install(EXPORT mda-${name} NAMESPACE mda:: DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/mda)
  endif()
endfunction()
