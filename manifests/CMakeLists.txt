foreach(name slim full)
  configure_file(${name}.yaml ${MOTE_HOME}/manifests/${name}.yaml COPYONLY)
endforeach()
install(DIRECTORY ${MOTE_HOME}/manifests DESTINATION lib/mote COMPONENT runtime)
