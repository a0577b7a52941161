foreach(pack ${MOTE_PACKS})
  add_subdirectory(${pack})
endforeach()
