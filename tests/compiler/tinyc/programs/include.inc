#include "include.inc"
#define TWICE(V) ((V) * 2)
int ticks = 1;
void tick() { ticks += STEP; }
