/* The instruction sets that the inner loops are built for. */
#ifndef CASIMIR_BASE_ISA_H
#define CASIMIR_BASE_ISA_H

#include <stdbool.h>

/* The fastest first. */
typedef enum Isa { ISA_AVX512, ISA_AVX2, ISA_NEON, ISA_REFERENCE, ISA_COUNT } Isa;

bool isa_is_supported(Isa isa);

/* The supported one that the environment variable CASIMIR_KERNEL names, or else the fastest. It is
 * chosen once for the process. */
Isa isa_chosen(void);

#endif
