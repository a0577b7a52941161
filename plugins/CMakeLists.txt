add_subdirectory(display)
