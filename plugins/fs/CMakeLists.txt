mote_add_bundled_pack(fs SOURCES
  pack.cpp confinement.cpp file.cpp folders.cpp handles.cpp log.cpp series.cpp streams.cpp text.cpp)
