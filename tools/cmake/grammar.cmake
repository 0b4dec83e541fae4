# Every generated header, for tools that read the code without building it.
add_custom_target(mda_grammars)

# mda_add_grammar(NAME NAMESPACE ns GRAMMARS a.ssl ... [INCLUDE header]) runs sslc. Link the
# interface library NAME to include NAME_types.hpp, NAME_reader.hpp and NAME_writer.hpp.
function(mda_add_grammar name)
  cmake_parse_arguments(arg "" "NAMESPACE;INCLUDE" "GRAMMARS" ${ARGN})
  set(compiler sslc)
  if(MDA_SSLC)
    set(compiler ${MDA_SSLC})
  endif()
  set(folder ${PROJECT_BINARY_DIR}/generated)
  set(headers ${folder}/${name}_types.hpp ${folder}/${name}_reader.hpp ${folder}/${name}_writer.hpp)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${headers}
    COMMAND ${compiler} --name ${name} --namespace ${arg_NAMESPACE}
      "$<$<BOOL:${arg_INCLUDE}>:--include;${arg_INCLUDE}>" -o ${folder} ${arg_GRAMMARS}
    DEPENDS ${compiler} ${arg_GRAMMARS}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND_EXPAND_LISTS VERBATIM)
  add_custom_target(${name}_headers DEPENDS ${headers})
  add_dependencies(mda_grammars ${name}_headers)
  add_library(${name} INTERFACE)
  add_dependencies(${name} ${name}_headers)
  target_include_directories(${name} INTERFACE ${folder} ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(${name} INTERFACE Boost::headers)
endfunction()
