/* Products of decayed entries underflow, and many processors are slow with denormal numbers. */
#ifndef CASIMIR_BASE_DENORMALS_H
#define CASIMIR_BASE_DENORMALS_H

#include <stdint.h>

/* The processor's floating-point control register. */
typedef uint64_t FloatModes;

/* Makes denormal results 0 on this thread, and on those that it starts. Gives the former modes. */
FloatModes denormals_flush(void);
void denormals_restore(FloatModes modes);

#endif
