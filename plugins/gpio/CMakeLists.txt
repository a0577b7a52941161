find_package(Threads REQUIRED)
mote_add_bundled_pack(gpio LIBRARIES Threads::Threads SOURCES
  notation.cpp pack.cpp settings.cpp
  board/board.cpp board/lights.cpp board/multiplexer.cpp board/one_wire.cpp board/pins.cpp board/transfers.cpp
  builtins/can.cpp builtins/i2c.cpp builtins/lights.cpp builtins/one_wire.cpp builtins/pins.cpp builtins/program.cpp
  builtins/serial.cpp builtins/spi.cpp
  control/commands.cpp control/expectations.cpp control/stimuli.cpp
  linux/backend.cpp linux/can.cpp linux/i2c.cpp linux/iio.cpp linux/lines.cpp linux/pacer.cpp linux/pwm.cpp
  linux/spi.cpp linux/system.cpp linux/w1.cpp
  serial/paced_link.cpp serial/ports.cpp serial/stream_link.cpp serial/tcp.cpp serial/terminal.cpp
  services/buses.cpp services/pins.cpp services/serial.cpp services/services.cpp
  sim/buses.cpp sim/can.cpp sim/nets.cpp sim/parts.cpp sim/simulation.cpp sim/trace.cpp
  sim/chips/bme280.cpp sim/chips/ds18b20.cpp sim/chips/generic.cpp sim/chips/max31855.cpp sim/chips/sht3x.cpp
  sim/chips/tmp102.cpp)
# For quoted includes only, since linux/ here is not the kernel's.
target_compile_options(pack_gpio PRIVATE -iquote ${CMAKE_CURRENT_SOURCE_DIR})
