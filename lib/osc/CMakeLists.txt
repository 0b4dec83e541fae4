# Only the tools link this, so no installed library depends on liblo.
pkg_check_modules(liblo REQUIRED IMPORTED_TARGET GLOBAL liblo)
add_library(mda_osc STATIC udp.cpp)
target_include_directories(mda_osc PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(mda_osc PUBLIC mda_formats PkgConfig::liblo PRIVATE Boost::headers)
