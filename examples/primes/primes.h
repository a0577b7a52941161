/* The service that this pack offers to others. They need only this header. */
#ifndef PRIMES_H
#define PRIMES_H

#include "mote/abi.h"

#define PRIMES_SERVICE "example.primes"
#define PRIMES_VERSION 1

typedef struct primes_service {
  uint32_t size;
  bool (*is_prime)(int32_t number);
} primes_service;

#endif
