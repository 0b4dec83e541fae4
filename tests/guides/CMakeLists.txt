mda_add_tests(guides SOURCES guides_test.cpp LIBRARIES shell_support)
add_test(NAME guides/links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-links ${PROJECT_SOURCE_DIR})
