# Each public header compiles alone, and as C++20, which is all that a user's program needs.
file(GLOB_RECURSE public_headers RELATIVE ${PROJECT_SOURCE_DIR}/lib/include ${PROJECT_SOURCE_DIR}/lib/include/mda/*)
add_library(headers_alone OBJECT)
set_target_properties(headers_alone PROPERTIES CXX_STANDARD 20 UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(headers_alone PRIVATE ${PROJECT_SOURCE_DIR}/lib/include)
foreach(header IN LISTS public_headers)
  file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
  target_sources(headers_alone PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()

# An outside project cannot link libraries that need the sanitizers.
if(NOT MDA_SANITIZE AND NOT MDA_BUILD_FUZZERS)
  foreach(way installed fetched deb)
    add_test(NAME package/${way}
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try-package ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  endforeach()
  set_tests_properties(package/installed package/deb PROPERTIES RESOURCE_LOCK install_manifest)
  set_tests_properties(package/fetched PROPERTIES COST 100)
endif()
