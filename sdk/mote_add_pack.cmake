# Builds packs, inside mote's own tree and outside it.

# A shared object that exports nothing but its description.
function(mote_add_module target name folder)
  add_library(${target} MODULE ${ARGN})
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY $<1:${folder}>
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(${target} PRIVATE mote::abi)
  target_link_options(${target} PRIVATE LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
  # Under a sanitizer, the program that loads the module brings the sanitizer's functions.
  if(NOT MOTE_SANITIZE AND NOT "${CMAKE_C_FLAGS}${CMAKE_CXX_FLAGS}" MATCHES "-fsanitize")
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()

# mote_add_pack(NAME SOURCES file... [LIBRARIES library...] [FOLDER folder])
#
# Builds the pack that ./pack.yaml declares, as the target pack_NAME, into FOLDER/NAME. FOLDER, which is by default the
# build folder, is then a valid --pack-path. @VARIABLES@ in pack.yaml are replaced.
function(mote_add_pack name)
  cmake_parse_arguments(PARSE_ARGV 1 PACK "" "FOLDER" "SOURCES;LIBRARIES")
  if(NOT PACK_FOLDER)
    set(PACK_FOLDER ${PROJECT_BINARY_DIR})
  endif()
  set(folder ${PACK_FOLDER}/${name})
  mote_add_module(pack_${name} ${name} ${folder} ${PACK_SOURCES})
  target_link_libraries(pack_${name} PRIVATE ${PACK_LIBRARIES})
  if("${PACK_SOURCES}" MATCHES "\\.(cpp|cc|cxx)(;|$)")
    target_compile_features(pack_${name} PRIVATE cxx_std_20)
  endif()
  configure_file(pack.yaml ${folder}/pack.yaml @ONLY)

  # A cross build cannot run mote. Its packs work without an index, at the cost of being opened at every start.
  if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(
      OUTPUT ${folder}/pack.index
      COMMAND mote::mote packs --index ${folder}
      DEPENDS mote::mote pack_${name} ${folder}/pack.yaml
      COMMENT "Indexing pack ${name}"
      VERBATIM)
    add_custom_target(index_${name} ALL DEPENDS ${folder}/pack.index)
  endif()
endfunction()
