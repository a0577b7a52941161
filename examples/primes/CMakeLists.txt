cmake_minimum_required(VERSION 3.20)
project(primes LANGUAGES CXX)

if(NOT TARGET mote::abi)
  find_package(mote REQUIRED)
endif()
find_package(Threads REQUIRED)
mote_add_pack(primes SOURCES pack.cpp LIBRARIES Threads::Threads)
