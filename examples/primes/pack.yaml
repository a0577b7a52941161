name: primes
summary: Counts prime numbers on a thread of its own, while programs go on.
version: "1.0"
abi: 1
library: primes.so
