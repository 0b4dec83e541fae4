set(tools sslc)
if(MDA_BUILD_TOOLS)
  list(APPEND tools mdaenc mdadec mdadump)
endif()

# Manual pages come from running each tool, which a cross build cannot do.
foreach(tool IN LISTS tools)
  install(FILES completion.bash RENAME ${tool}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT ${tool}.1 DEPENDS ${tool} help_to_man.awk VERBATIM
      COMMAND ${tool} --help > ${tool}.help
      COMMAND awk -v tool=${tool} -v version=${PROJECT_VERSION} -v docs=${CMAKE_INSTALL_DOCDIR}
        -f ${CMAKE_CURRENT_SOURCE_DIR}/help_to_man.awk ${tool}.help > ${tool}.1)
    add_custom_target(${tool}_manual ALL DEPENDS ${tool}.1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${tool}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endforeach()
