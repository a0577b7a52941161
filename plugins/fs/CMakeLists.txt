mote_add_bundled_pack(fs SOURCES
  pack.cpp confinement.cpp file.cpp folders.cpp handles.cpp log.cpp replacement.cpp series.cpp
  service.cpp streams.cpp text.cpp)
