# The bundled packs and languages. The build folder has the layout of an installation: bin/mote finds the rest in
# ../lib/mote.
set(MOTE_HOME ${PROJECT_BINARY_DIR}/lib/mote)
include(${PROJECT_SOURCE_DIR}/sdk/mote_add_pack.cmake)

# mote_add_bundled_pack(NAME [OWN_PACKAGE] SOURCES file... [LIBRARIES library...])
# With OWN_PACKAGE it is packaged as mote-pack-NAME, so that only its users need its libraries.
function(mote_add_bundled_pack name)
  cmake_parse_arguments(PARSE_ARGV 1 PACK "OWN_PACKAGE" "" "")
  mote_add_pack(${name} ${PACK_UNPARSED_ARGUMENTS} FOLDER ${MOTE_HOME}/packs)
  if(MOTE_SANITIZE AND PACK_OWN_PACKAGE)
    # Optimising would take longer than it saves the tests. The other packs work through simulated years.
    target_compile_options(pack_${name} PRIVATE -O0)
  endif()
  set(component runtime)
  if(PACK_OWN_PACKAGE)
    set(component ${name})
    set_property(GLOBAL APPEND PROPERTY MOTE_PACKAGED_PACKS ${name})
  endif()
  set(folder lib/mote/packs/${name})
  install(TARGETS pack_${name} DESTINATION ${folder} COMPONENT ${component})
  install(FILES ${PROJECT_BINARY_DIR}/${folder}/pack.yaml ${PROJECT_BINARY_DIR}/${folder}/pack.index
    DESTINATION ${folder} COMPONENT ${component} OPTIONAL)
endfunction()

# mote_add_language(NAME SUFFIX file...)
# The runtime reads a language's name and the suffix of its programs off the library's file name.
function(mote_add_language name suffix)
  mote_add_module(language_${name} ${name}.${suffix} ${MOTE_HOME}/languages ${ARGN})
  target_link_libraries(language_${name} PRIVATE mote_compiler)
  install(TARGETS language_${name} DESTINATION lib/mote/languages COMPONENT runtime)
endfunction()

# For what a slim build is made of.
function(mote_optimise_for_size)
  if(NOT CMAKE_BUILD_TYPE STREQUAL "Release")
    return()
  endif()
  foreach(target ${ARGN})
    target_compile_options(${target} PRIVATE -Os -fno-rtti -fno-plt)
    target_link_options(${target} PRIVATE LINKER:-z,noseparate-code)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      target_compile_options(${target} PRIVATE -Oz -fno-omit-frame-pointer -fno-asynchronous-unwind-tables)
      set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION ON)
    endif()
  endforeach()
endfunction()
