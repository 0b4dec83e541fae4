# mda_add_grammar(NAME GRAMMARS a.ssl ... [NAMESPACE ns] [WITH_MDA] [INCLUDE header ...])
#
# Runs sslc during the build. Link the interface library NAME to include NAME_types.hpp,
# NAME_reader.hpp and NAME_writer.hpp. The namespace is NAME unless one is given. WITH_MDA lets the
# grammars use MDA's own structs. In a cross build, set MDA_SSLC to an sslc for the build machine.
function(mda_add_grammar name)
  cmake_parse_arguments(arg "WITH_MDA" "NAMESPACE" "GRAMMARS;INCLUDE" ${ARGN})
  if(arg_UNPARSED_ARGUMENTS OR NOT arg_GRAMMARS)
    message(FATAL_ERROR
      "Usage: mda_add_grammar(NAME GRAMMARS a.ssl ... [NAMESPACE ns] [WITH_MDA] [INCLUDE header ...])")
  endif()
  if(NOT arg_NAMESPACE)
    string(MAKE_C_IDENTIFIER ${name} arg_NAMESPACE)
  endif()
  set(compiler mda::sslc)
  if(MDA_SSLC)
    set(compiler ${MDA_SSLC})
  endif()
  get_property(specs GLOBAL PROPERTY MDA_SPECS_DIR)
  get_property(run_time GLOBAL PROPERTY MDA_INCLUDE_DIR)

  set(grammars "")
  if(arg_WITH_MDA)
    set(grammars ${specs}/core.ssl ${specs}/broadcast.ssl)
  endif()
  foreach(grammar IN LISTS arg_GRAMMARS)
    get_filename_component(grammar ${grammar} ABSOLUTE)
    list(APPEND grammars ${grammar})
  endforeach()
  list(TRANSFORM arg_INCLUDE PREPEND --include=)

  set(folder ${PROJECT_BINARY_DIR}/generated)
  set(headers ${folder}/${name}_types.hpp ${folder}/${name}_reader.hpp ${folder}/${name}_writer.hpp)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${headers}
    COMMAND ${compiler} --name ${name} --namespace ${arg_NAMESPACE} ${arg_INCLUDE} -o ${folder} ${grammars}
    DEPENDS ${compiler} ${grammars}
    VERBATIM)
  add_custom_target(${name}_headers DEPENDS ${headers})
  if(TARGET mda_grammars)
    add_dependencies(mda_grammars ${name}_headers)
  endif()
  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_headers)
  target_include_directories(${name} INTERFACE ${folder} ${run_time})
  target_compile_features(${name} INTERFACE cxx_std_20)
endfunction()
