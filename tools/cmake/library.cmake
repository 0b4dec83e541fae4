# mda_add_library(NAME) makes the static library mda_NAME, also called mda::NAME. Its folders add
# their sources and dependencies to it.
function(mda_add_library name)
  add_library(mda_${name} STATIC)
  add_library(mda::${name} ALIAS mda_${name})
  target_compile_features(mda_${name} PUBLIC cxx_std_20)
  target_include_directories(mda_${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib/include>
    PRIVATE ${PROJECT_SOURCE_DIR}/lib)
endfunction()
