# A project of its own. Copy the folder anywhere, and build it against the installed toolkit.
cmake_minimum_required(VERSION 4.4)
project(cue CXX)

find_package(mda REQUIRED COMPONENTS codec)
mda_add_grammar(cue NAMESPACE acme GRAMMARS cue.ssl WITH_MDA)

add_executable(send_cues send_cues.cpp)
target_link_libraries(send_cues PRIVATE cue mda::codec)
