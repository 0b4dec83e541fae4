# Compiler settings for everything in this project.
include(GNUInstallDirs)

if((CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16) OR
   (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 22))
  message(FATAL_ERROR "The MDA toolkit needs GCC 16 or Clang 22, or later, but ${CMAKE_CXX_COMPILER} "
    "is version ${CMAKE_CXX_COMPILER_VERSION}. Name another compiler in CXX, and use a new build folder.")
endif()

# The public headers keep to C++20 and C99, so that programs in those languages go on compiling.
set(CMAKE_C_STANDARD 23)
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# There are no modules, and a source that is scanned for them is left out of a unity build.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The model is built with designated initialisers, whose point is to leave fields out.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  -Wno-missing-field-initializers)
# In a unity build, GCC takes each source for a header, whose types may not be local.
if(CMAKE_UNITY_BUILD)
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endif()
if(MDA_WERROR)
  add_compile_options(-Werror)
endif()

if(MDA_SANITIZE OR MDA_BUILD_FUZZERS)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  # The sanitizers cannot see an empty optional, or an index that stays inside a larger buffer.
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()

# For folders whose code the fuzzers are to steer by. Tests and tools would only be slowed.
macro(mda_guide_fuzzers)
  if(MDA_BUILD_FUZZERS)
    add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth)
  endif()
endmacro()
